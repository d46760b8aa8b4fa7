// Package metrics exposes the sidecar's state to Prometheus.
package metrics

import (
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/service"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// jobLabel is not "job", which Prometheus sets itself on all that it scrapes.
const jobLabel = "ssld_job"

// Metrics counts what this replica does. The gauges of each job come from the database, so all replicas agree on them
// and a restart loses nothing.
type Metrics struct {
	registry                *prometheus.Registry
	runs, failures, changed *prometheus.CounterVec
	phases                  *prometheus.HistogramVec
	reloaded                prometheus.Gauge
}

// New returns Metrics with a registry of their own.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	m := &Metrics{
		registry: registry,
		runs: with.NewCounterVec(prometheus.CounterOpts{
			Name: "ssld_runs_total", Help: "Runs that this replica ended, by status.",
		}, []string{jobLabel, "status"}),
		failures: with.NewCounterVec(prometheus.CounterOpts{
			Name: "ssld_run_failures_total", Help: "Runs that this replica ended without a plan, by what started them.",
		}, []string{jobLabel, "trigger"}),
		changed: with.NewCounterVec(prometheus.CounterOpts{
			Name: "ssld_changed_nodes_total", Help: "Nodes that this replica wrote.",
		}, []string{jobLabel}),
		phases: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "ssld_phase_seconds", Help: "Time that runs spent reading, solving and writing.",
			Buckets: prometheus.ExponentialBuckets(0.01, 4, 9),
		}, []string{jobLabel, "phase"}),
		reloaded: with.NewGauge(prometheus.GaugeOpts{
			Name: "ssld_config_last_reload_successful", Help: "Whether the job file was accepted when it was last read.",
		}),
	}
	m.ObserveReload(true)
	return m
}

// ObserveRun counts a run.
func (m *Metrics) ObserveRun(run sidecar.Run) {
	m.runs.WithLabelValues(run.Job, string(run.Status)).Inc()
	if !run.Status.Succeeded() {
		m.failures.WithLabelValues(run.Job, string(run.Trigger)).Inc()
	}
	if run.Status == sidecar.StatusWritten {
		m.changed.WithLabelValues(run.Job).Add(float64(run.Changed))
	}
	for phase, took := range map[string]time.Duration{"read": run.ReadTime, "solve": run.SolveTime, "write": run.WriteTime} {
		m.phases.WithLabelValues(run.Job, phase).Observe(took.Seconds())
	}
}

// ObserveReload notes whether the job file was accepted.
func (m *Metrics) ObserveReload(accepted bool) { m.reloaded.Set(oneIf(accepted)) }

// State is what the gauges are read from.
type State interface {
	Ready() error
	Jobs() []service.JobStatus
}

// Handler serves the metrics, with the gauges of state. Call it once.
func (m *Metrics) Handler(state State) http.Handler {
	m.registry.MustRegister(prometheus.CollectorFunc(func(out chan<- prometheus.Metric) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("ssld_database_up", "Whether the last look at Neo4j succeeded.", nil, nil),
			prometheus.GaugeValue, oneIf(service.Outage(state.Ready()) == nil))
		for _, job := range state.Jobs() {
			collectJob(out, job)
		}
	}))
	serve := promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A counter that first appears at 1 shows no increase, so an alert would miss a job's first failure.
		for _, job := range state.Jobs() {
			m.changed.WithLabelValues(job.Job.Name)
			for _, status := range sidecar.Statuses() {
				m.runs.WithLabelValues(job.Job.Name, string(status))
			}
			for _, trigger := range []sidecar.Trigger{sidecar.TriggerRequest, sidecar.TriggerSchedule, sidecar.TriggerWatch} {
				m.failures.WithLabelValues(job.Job.Name, string(trigger))
			}
		}
		serve.ServeHTTP(w, r)
	})
}

func collectJob(out chan<- prometheus.Metric, job service.JobStatus) {
	send := func(kind prometheus.ValueType, name, help string, value float64) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, []string{jobLabel}, nil), kind, value, job.Job.Name)
	}
	const counter, gauge = prometheus.CounterValue, prometheus.GaugeValue
	send(counter, "ssld_audit_failures_total", "Audits of the watch in which this replica could not read the graph.", float64(job.AuditFailures))
	send(gauge, "ssld_colors", "Colors in the plan of the last successful run.", float64(job.Colors))
	send(gauge, "ssld_highest_color", "Last color that the plan of the last successful run occupies.", float64(job.Highest))
	send(gauge, "ssld_lower_bound", "Lower bound of the last successful run.", float64(job.LowerBound))
	send(gauge, "ssld_last_success_timestamp_seconds", "When a run last left a plan that it knew to be wholly valid, which a local repair does not, or 0.", unix(job.LastSuccess))
	send(gauge, "ssld_next_run_timestamp_seconds", "When the schedule is next due, or 0.", unix(job.NextRun))
	send(gauge, "ssld_requests_waiting", "Requests that have no answer yet.", float64(job.Waiting))
	send(gauge, "ssld_job_held_up", "Whether this replica is pausing a task of the job after trouble with the database.", oneIf(job.HeldUp != nil))
	send(gauge, "ssld_watch_interval_seconds", "Time from one audit of this replica's watch to the next, as watch and watch_share allow, or 0 without a watch.", job.WatchInterval.Seconds())
	send(gauge, "ssld_running", "Whether any process holds the job's lease.", oneIf(job.Running))
	send(gauge, "ssld_draft_waiting", "Whether a draft waits for approval.", oneIf(job.WaitingDraft != ""))
	send(gauge, "ssld_draft_waiting_since_timestamp_seconds", "When the draft that waits for approval was saved, or 0.", unix(job.WaitingSince))
	send(gauge, "ssld_notices_waiting", "Notices that have not been delivered yet.", float64(job.Notices.Count))
	send(gauge, "ssld_oldest_notice_timestamp_seconds", "When the oldest of those was queued, or 0.", unix(job.Notices.Oldest))
	send(counter, "ssld_notices_delivered_total", "Notices that this replica delivered.", float64(job.NoticesDelivered))
	send(counter, "ssld_notice_failures_total", "Tries in which this replica could not deliver a notice.", float64(job.NoticeFailures))
	for _, state := range service.States() {
		desc := prometheus.NewDesc("ssld_job_state", "Whether the job is in a state. It is in exactly one.", []string{jobLabel, "state"}, nil)
		out <- prometheus.MustNewConstMetric(desc, gauge, oneIf(job.Condition.State == state), job.Job.Name, string(state))
	}
	if job.End.Kind() != 0 {
		end, _ := worktime.Ending(sidecar.ValueOf(job.End), palette.Zone(job.Job))
		send(gauge, "ssld_plan_end_timestamp_seconds", "When the last node ends in the plan of the last successful run, for a job with time.", unix(end))
	}
	sums := job.PenaltySums()
	if sums != nil { // without penalties, 0 would claim a perfect plan
		send(gauge, "ssld_penalty", "Total penalty of the last successful run.", sums.Total())
	}
	for name, sum := range sums {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("ssld_penalties", "Each penalty of the last successful run, by its name.",
			[]string{jobLabel, "penalty"}, nil), gauge, sum, job.Job.Name, name)
	}
}

func unix(moment time.Time) float64 { return float64(max(moment.Unix(), 0)) }

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
