# Prometheus rules. Every replica reports on every job, so max and sum give one alert for a job and not one for each replica.
groups:
  - name: ssld
    rules:
      - alert: SsldDown
        expr: absent(ssld_database_up)
        for: 5m
        annotations:
          summary: No ssld replica is being scraped, so nothing repairs the plans.
      - alert: SsldCannotReachNeo4j
        expr: ssld_database_up == 0
        for: 5m
        annotations:
          summary: "{{ $labels.instance }} cannot reach Neo4j. Its /readyz says why."
      - alert: SsldJobFailing
        expr: max by (ssld_job) (ssld_job_state{state="failing"}) == 1
        for: 5m
        annotations:
          summary: "Runs of {{ $labels.ssld_job }} fail, and its stored plan may be broken. The status page has the error."
      # A failing watch waits up to five minutes between audits, so the window always holds a failure. Since "for" is
      # longer than the window, a single failure raises no alert.
      - alert: SsldAuditsFailing
        expr: sum by (ssld_job) (increase(ssld_audit_failures_total[15m])) > 0
        for: 20m
        annotations:
          summary: "The watch of {{ $labels.ssld_job }} cannot read the graph, so a broken plan would go unnoticed. The log has the error."
      - alert: SsldJobHeldUp
        expr: max by (ssld_job) (ssld_job_held_up) == 1
        for: 10m
        annotations:
          summary: "The requests, schedule or watch of {{ $labels.ssld_job }} keep failing on the database. The log has the error."
      - alert: SsldScheduleOverdue
        expr: time() - max by (ssld_job) (ssld_next_run_timestamp_seconds > 0) > 3600
        annotations:
          summary: "The scheduled run of {{ $labels.ssld_job }} is over an hour late."
      # On a busy job some request is always waiting. Any run shows that they are being answered, unless it has the status
      # failed, which may leave them waiting.
      - alert: SsldRequestsStuck
        expr: |
          max by (ssld_job) (ssld_requests_waiting) > 0
          and on (ssld_job) max by (ssld_job) (changes(ssld_last_success_timestamp_seconds[15m])) == 0
          unless on (ssld_job) sum by (ssld_job) (increase(ssld_runs_total{status!="failed"}[15m])) > 0
        for: 15m
        annotations:
          summary: "Requests for {{ $labels.ssld_job }} have had no answer for 15 minutes."
      - alert: SsldDraftWaiting
        # The second part is for a graph that keeps changing, on which one draft takes the place of another.
        expr: |
          time() - max by (ssld_job) (ssld_draft_waiting_since_timestamp_seconds > 0) > 4 * 3600
          or max by (ssld_job) (ssld_draft_waiting == 1 and ssld_draft_waiting offset 4h == 1 and avg_over_time(ssld_draft_waiting[4h]) > 0.9)
        annotations:
          summary: "A draft of {{ $labels.ssld_job }} has waited for approval for over four hours, and the stored plan may be broken."
      - alert: SsldNoticesStuck
        expr: time() - max by (ssld_job) (ssld_oldest_notice_timestamp_seconds > 0) > 1800
        annotations:
          summary: "A notice of {{ $labels.ssld_job }} has not been delivered for half an hour. The log has the error."
      - alert: SsldReloadRefused
        expr: ssld_config_last_reload_successful == 0
        annotations:
          summary: "{{ $labels.instance }} refused its job file and runs the old jobs. It may not start again; see its log."
