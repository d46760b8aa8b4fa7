rule_files: [../../../examples/deploy/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'ssld_job_state{ssld_job="exams", state="failing"}', values: 0x30 1x2 0x5 1x20}
      - {series: 'ssld_job_state{ssld_job="rooms", state="ok"}', values: 1x60}
      - {series: 'ssld_next_run_timestamp_seconds{ssld_job="exams"}', values: 0x70}
    alert_rule_test:
      - {eval_time: 35m, alertname: SsldJobFailing, exp_alerts: []}
      - {eval_time: 70m, alertname: SsldScheduleOverdue, exp_alerts: []}
      - eval_time: 46m
        alertname: SsldJobFailing
        exp_alerts:
          - exp_labels: {ssld_job: exams}
            exp_annotations:
              summary: Runs of exams fail, and its stored plan may be broken. The status page has the error.

  # The audits of exams fail every seven minutes for 42 minutes, on two replicas in turn. Those of rooms fail once.
  - interval: 1m
    input_series:
      - {series: 'ssld_audit_failures_total{ssld_job="exams", instance="a"}', values: 0x6 1x13 2x13 3x30}
      - {series: 'ssld_audit_failures_total{ssld_job="exams", instance="b"}', values: 0x13 1x13 2x13 3x23}
      - {series: 'ssld_audit_failures_total{ssld_job="rooms", instance="a"}', values: 0x6 1x58}
    alert_rule_test:
      - {eval_time: 20m, alertname: SsldAuditsFailing, exp_alerts: []}
      - eval_time: 30m
        alertname: SsldAuditsFailing
        exp_alerts: &audits
          - exp_labels: {ssld_job: exams}
            exp_annotations:
              summary: The watch of exams cannot read the graph, so a broken plan would go unnoticed. The log has the error.
      - {eval_time: 45m, alertname: SsldAuditsFailing, exp_alerts: *audits}
      - {eval_time: 60m, alertname: SsldAuditsFailing, exp_alerts: []}

  # exams is held up for 16 minutes, first on one replica and then on the other. rooms is held up for five.
  - interval: 1m
    input_series:
      - {series: 'ssld_job_held_up{ssld_job="exams", instance="a"}', values: 1x7 0x20}
      - {series: 'ssld_job_held_up{ssld_job="exams", instance="b"}', values: 0x7 1x7 0x12}
      - {series: 'ssld_job_held_up{ssld_job="rooms", instance="a"}', values: 0x7 1x4 0x15}
    alert_rule_test:
      - {eval_time: 9m, alertname: SsldJobHeldUp, exp_alerts: []}
      - eval_time: 12m
        alertname: SsldJobHeldUp
        exp_alerts:
          - exp_labels: {ssld_job: exams}
            exp_annotations:
              summary: The requests, schedule or watch of exams keep failing on the database. The log has the error.
      - {eval_time: 17m, alertname: SsldJobHeldUp, exp_alerts: []}

  # Both jobs are only ever repaired locally, so their last success stays 0, and a request waits at each scrape. One request
  # for exams fails among many. The repairs of rooms stop after 20 minutes, and its runs fail from then on.
  - interval: 1m
    input_series:
      - {series: 'ssld_last_success_timestamp_seconds{ssld_job="exams"}', values: 0x70}
      - {series: 'ssld_requests_waiting{ssld_job="exams"}', values: 2x70}
      - {series: 'ssld_runs_total{ssld_job="exams", status="written", instance="a"}', values: 0+3x30 0x39}
      - {series: 'ssld_runs_total{ssld_job="exams", status="unchanged", instance="b"}', values: 0x30 1+3x39}
      - {series: 'ssld_runs_total{ssld_job="exams", status="failed", instance="a"}', values: 0x40 1x29}
      - {series: 'ssld_last_success_timestamp_seconds{ssld_job="rooms"}', values: 0x70}
      - {series: 'ssld_requests_waiting{ssld_job="rooms"}', values: 2x70}
      - {series: 'ssld_runs_total{ssld_job="rooms", status="written"}', values: 0+3x20 60x49}
      - {series: 'ssld_runs_total{ssld_job="rooms", status="failed"}', values: 0x20 1+1x49}
    alert_rule_test:
      - {eval_time: 45m, alertname: SsldRequestsStuck, exp_alerts: []}
      - eval_time: 55m
        alertname: SsldRequestsStuck
        exp_alerts:
          - exp_labels: {ssld_job: rooms}
            exp_annotations:
              summary: Requests for rooms have had no answer for 15 minutes.

  # The draft of exams has waited since the first minute, and so has its notice. rooms has neither.
  - interval: 1m
    input_series:
      - {series: 'ssld_draft_waiting_since_timestamp_seconds{ssld_job="exams"}', values: 60x300}
      - {series: 'ssld_draft_waiting_since_timestamp_seconds{ssld_job="rooms"}', values: 0x300}
      - {series: 'ssld_oldest_notice_timestamp_seconds{ssld_job="exams"}', values: 60x300}
      - {series: 'ssld_oldest_notice_timestamp_seconds{ssld_job="rooms"}', values: 0x300}
    alert_rule_test:
      - {eval_time: 4h, alertname: SsldDraftWaiting, exp_alerts: []}
      - {eval_time: 30m, alertname: SsldNoticesStuck, exp_alerts: []}
      - eval_time: 245m
        alertname: SsldDraftWaiting
        exp_alerts:
          - exp_labels: {ssld_job: exams}
            exp_annotations:
              summary: A draft of exams has waited for approval for over four hours, and the stored plan may be broken.
      - eval_time: 35m
        alertname: SsldNoticesStuck
        exp_alerts:
          - exp_labels: {ssld_job: exams}
            exp_annotations:
              summary: A notice of exams has not been delivered for half an hour. The log has the error.

  # A new draft of exams takes the place of the last every hour.
  - interval: 1m
    input_series:
      - {series: 'ssld_draft_waiting{ssld_job="exams"}', values: 1x59 0 1x58 0 1x58 0 1x70 0x10}
    alert_rule_test:
      - {eval_time: 235m, alertname: SsldDraftWaiting, exp_alerts: []}
      - eval_time: 245m
        alertname: SsldDraftWaiting
        exp_alerts:
          - exp_labels: {ssld_job: exams}
            exp_annotations:
              summary: A draft of exams has waited for approval for over four hours, and the stored plan may be broken.
      - {eval_time: 255m, alertname: SsldDraftWaiting, exp_alerts: []}
