package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/service"
)

// labeledBesideShop has a job with 40 labeled colors, and a shop in seconds without labels.
type labeledBesideShop struct{ *fake }

func (labeledBesideShop) Jobs() []service.JobStatus {
	labeled := exams
	labeled.Write.LabelPrefix = "Slot_"
	return []service.JobStatus{{Job: labeled, JobState: sidecar.JobState{Highest: 40}}, {Job: shop, JobState: sidecar.JobState{Highest: 90_000}}}
}

func TestAJobWithoutLabelsAddsNoRulesToTheStyleSheet(t *testing.T) {
	response := httptest.NewRecorder()
	(&API{Service: labeledBesideShop{}}).styleSheet(response, httptest.NewRequest(http.MethodGet, "/style.grass", nil))
	if sheet := response.Body.String(); !strings.Contains(sheet, "Slot_40") || strings.Contains(sheet, "Slot_1000") {
		t.Errorf("the sheet has %d bytes, and starts with %.200s", len(sheet), sheet)
	}
}
