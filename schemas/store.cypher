// The stored format, versions 1 to 3. docs/reference/stored-format.md describes every property.
//
//   (:ColoringJob {name})      one for each job: its lease and its last scheduled time
//   (:ColoringRun {id, job})   one for each run, committed together with its colors
//   (:ColoringRequest {job})   made by anyone, to ask for a run
//
// ssld runs the statement below before it stores a new job. If its account may not create constraints, have an
// administrator run it once. Without it, processes that start a new job together each make a node, and then merge them.
CREATE CONSTRAINT ssld_job_name IF NOT EXISTS FOR (job:ColoringJob) REQUIRE job.name IS UNIQUE
