// The trigger of apoc-trigger.cypher for a job whose conflicts follow a path, as those of the timetable example do:
// (n)<-[:ASSESSED_BY]-(:Module)<-[:ENROLLED {status: 'active'}]-(shared:Student). That file says how to install it.
//
// A repair is asked for by the keys of the job's own nodes. So the trigger takes each relationship of the path that is new or
// has a new status, and follows the path from its module to the exams. What is deleted breaks no rule.
CALL apoc.trigger.install('neo4j', 'ssld-exams', "
  WITH $createdRelationships + [change IN coalesce($assignedRelationshipProperties.status, []) | change.relationship] AS links
  WITH [link IN links WHERE type(link) = 'ENROLLED' | endNode(link)] + [link IN links WHERE type(link) = 'ASSESSED_BY' | startNode(link)] AS modules
  UNWIND $createdNodes + COLLECT { UNWIND modules AS module MATCH (module)-[:ASSESSED_BY]->(exam) RETURN exam } AS node
  WITH DISTINCT node WHERE node:Exam
  WITH count(node) AS exams, collect(toStringOrNull(node.code)) AS keys
  WHERE exams > 0
  CREATE (:ColoringRequest {job: 'exams', mode: 'repair', changedKeys: CASE WHEN size(keys) = exams AND exams <= 10000 THEN keys END})
", {phase: 'before'})
