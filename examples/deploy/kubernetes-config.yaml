# What both ways of running need. Put your own values in the Secret, or create it from your secret store.
apiVersion: v1
kind: Secret
metadata:
  name: ssld
stringData:
  password: change-this-password # the Neo4j image needs 8 characters or more, and no /
  token: change-this-token
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: ssld
data:
  ssld.yaml: |
    neo4j:
      password_file: /run/secrets/ssld/password
    jobs:
      exams:
        nodes: {label: Exam, key: code}
        conflicts: [{shared: SITS}]
        write: {property: slot, label_prefix: Slot_}
        schedule: "0 2 * * *"
        watch: 5s
