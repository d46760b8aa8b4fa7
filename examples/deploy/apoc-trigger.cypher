// Asks for a repair of the exams that a transaction has created, or has given a new student. Run it on the system
// database, with apoc.trigger.enabled=true in apoc.conf. The job's nodes.key is code, which needs an index.
//
// The phase is before, so that the request is stored together with the change. Under load, afterAsync misses some changes,
// and no later local repair makes up for them. The keys are text, since a list of mixed types would fail the transaction.
//
// A new trigger can take 60 seconds (apoc.trigger.refresh) to become active, and changes made until then ask for no repair.
//
// ssld's own writes fire triggers too. This one cannot loop, because it looks only at new Exam nodes and new SITS
// relationships, and ssld creates neither. Do not widen it to changed properties or labels, or to the type that the job
// names under write.relationship.
CALL apoc.trigger.install('neo4j', 'ssld-exams', "
  WITH [link IN $createdRelationships WHERE type(link) = 'SITS'] AS links
  UNWIND $createdNodes + [link IN links | startNode(link)] + [link IN links | endNode(link)] AS node
  WITH DISTINCT node WHERE node:Exam
  WITH count(node) AS exams, collect(toStringOrNull(node.code)) AS keys
  WHERE exams > 0
  // Without keys the whole graph is repaired, which suits an import, and reports an exam that has no code.
  CREATE (:ColoringRequest {job: 'exams', mode: 'repair', changedKeys: CASE WHEN size(keys) = exams AND exams <= 10000 THEN keys END})
", {phase: 'before'})
