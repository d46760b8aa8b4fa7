// Asks for a repair whenever an exam or an enrollment is created. Run it on the system database, with
// apoc.trigger.enabled=true in apoc.conf.
//
// A new trigger can take 60 seconds (apoc.trigger.refresh) to become active, and changes made until then ask for no repair.
//
// ssld's own writes fire triggers too. This one cannot loop, because it looks only at new Exam nodes and new SITS
// relationships, and ssld creates neither. Do not widen it to changed properties or labels, or to the type that the job
// names under write.relationship.
CALL apoc.trigger.install('neo4j', 'ssld-exams', "
  WITH [node IN $createdNodes WHERE node:Exam] + [link IN $createdRelationships WHERE type(link) = 'SITS'] AS changes
  WHERE size(changes) > 0
  CREATE (:ColoringRequest {job: 'exams', mode: 'repair'})
", {phase: 'afterAsync'})
