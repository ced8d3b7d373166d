package ops

import (
	"context"
	"net/http"
	"net/http/pprof"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/darsxona/darsxona/internal/backup"
	"github.com/darsxona/darsxona/internal/config"
	"github.com/darsxona/darsxona/internal/release"
	"github.com/darsxona/darsxona/internal/web"
	"github.com/darsxona/darsxona/jobs"
	"github.com/darsxona/darsxona/store"
)

// Metrics counts what a process does, for Prometheus. No label names a person.
type Metrics struct {
	registry   *prometheus.Registry
	requests   *prometheus.HistogramVec
	failedJobs *prometheus.CounterVec
}

// NewMetrics returns the metrics of a school.
func NewMetrics(s *store.Store, cfg *config.Config) *Metrics {
	m := &Metrics{
		registry: prometheus.NewRegistry(),
		requests: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "darsxona_http_request_duration_seconds", Help: "Time to handle a request, without sending its answer.",
			Buckets: []float64{.001, .005, .025, .1, .25, 1, 5, 30},
		}, []string{"method", "route", "status"}),
		failedJobs: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "darsxona_jobs_failed_total", Help: "Jobs that used up their attempts.",
		}, []string{"job_name"}),
	}
	m.registry.MustRegister(m.requests, m.failedJobs, state{s, cfg},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Answered counts a request.
func (m *Metrics) Answered(_ context.Context, answer web.Answer) error {
	m.requests.WithLabelValues(answer.Method, answer.Route, strconv.Itoa(answer.Status)).Observe(answer.Took.Seconds())
	return nil
}

// JobFailed counts a job that has been given up on.
func (m *Metrics) JobFailed(_ context.Context, failure jobs.Failure) error {
	m.failedJobs.WithLabelValues(failure.Job).Inc()
	return nil
}

// Handler serves /metrics and /debug/pprof/. It asks for no password.
func (m *Metrics) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("/debug/pprof/", pprof.Index)
	mux.HandleFunc("/debug/pprof/profile", pprof.Profile)
	mux.HandleFunc("/debug/pprof/trace", pprof.Trace)
	return mux
}

var (
	buildInfo      = describe("build_info", "The running release.", "version")
	databaseUp     = describe("database_up", "Whether the database answered.")
	queuedMessages = describe("messages_queued", "Messages waiting to go to Telegram.")
	activeJobs     = describe("jobs_active", "Jobs that are running or waiting for their first attempt.")
	diskFree       = describe("disk_free_bytes", "Room left on a disk of the school.", "path")
	diskSize       = describe("disk_size_bytes", "Size of a disk of the school.", "path")
	lastBackup     = describe("last_backup_timestamp_seconds", "When the newest nightly backup was made.")
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("darsxona_"+name, help, labels, nil)
}

// state measures at each scrape, and leaves out what it cannot measure.
type state struct {
	store  *store.Store
	config *config.Config
}

// Describe says nothing, which is how a collector whose metrics come and go registers.
func (state) Describe(chan<- *prometheus.Desc) {}

func (s state) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value int64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, float64(value), labels...)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()

	gauge(buildInfo, 1, release.Version())
	if messages, err := s.store.CountQueuedMessages(ctx); err == nil {
		gauge(databaseUp, 1)
		gauge(queuedMessages, int64(messages))
	} else {
		gauge(databaseUp, 0)
	}
	if active, err := s.store.CountActiveJobs(ctx); err == nil {
		gauge(activeJobs, int64(active))
	}
	disks, _ := schoolDisks(s.config, MeasureDisk)
	for _, disk := range disks {
		gauge(diskFree, disk.Free, disk.Path)
		gauge(diskSize, disk.Total, disk.Path)
	}
	if made, _ := backup.Nightlies(s.config.BackupsDir()); len(made) > 0 {
		gauge(lastBackup, made[len(made)-1].Unix())
	}
}
