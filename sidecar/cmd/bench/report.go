package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"time"
)

// report is the part of ssld's JSON output that is measured.
type report struct {
	Status       string             `json:"status"`
	Format       string             `json:"format"`
	Seconds      float64            `json:"seconds"`
	Scope        string             `json:"scope"`
	Changed      int                `json:"changed"`
	Conflicts    int                `json:"conflicts"`
	Colors       int                `json:"colors"`
	Highest      int                `json:"highest_color"`
	End          string             `json:"end"`
	Penalty      *float64           `json:"penalty"`
	Penalties    map[string]float64 `json:"penalties"`
	ReadSeconds  float64            `json:"read_seconds"`
	SolveSeconds float64            `json:"solve_seconds"`
	WriteSeconds float64            `json:"write_seconds"`
	LowerBound   int                `json:"lower_bound"`
	Assignment   map[string]int     `json:"assignment"`
}

func (r report) requirePenalty(want int) error {
	if r.Penalty == nil {
		return errors.New("ssld reports no penalty")
	}
	if *r.Penalty != float64(want) {
		return fmt.Errorf("ssld reports a penalty of %v, and the plan costs %d", *r.Penalty, want)
	}
	return nil
}

// requireSchedule compares the report with a schedule's lateness, or else with its end.
func (r report) requireSchedule(cost int, isLateness bool) error {
	switch {
	case r.LowerBound > cost:
		return fmt.Errorf("ssld reports a lower bound of %d, and the plan costs %d", r.LowerBound, cost)
	case isLateness:
		return r.requirePenalty(cost)
	case r.Highest != cost:
		return fmt.Errorf("ssld reports %d as the highest color, and the plan ends at %d", r.Highest, cost)
	}
	return nil
}

// requirePenaltyNear allows for the rounding of a sum of fractions.
func (r report) requirePenaltyNear(want float64) error {
	if r.Penalty == nil {
		return errors.New("ssld reports no penalty")
	}
	if math.Abs(*r.Penalty-want) > 1e-9*max(want, 1) {
		return fmt.Errorf("ssld reports a penalty of %v, and the plan costs %v", *r.Penalty, want)
	}
	return nil
}

// decodeOutput runs a command that prints JSON. What a failed command printed is decoded too.
func decodeOutput[Result any](command *exec.Cmd, into *Result) error {
	var stderr bytes.Buffer
	command.Stderr = &stderr
	output, err := command.Output()
	malformed := json.Unmarshal(output, into)
	if err != nil {
		return fmt.Errorf("%s: %w\n%s", command.Path, err, &stderr)
	}
	return malformed
}

// A timedRun is one whole command.
type timedRun struct {
	report
	took       time.Duration
	peakMemory string
}

// timed is decodeOutput for a command of ssld that is measured.
func timed(command *exec.Cmd) (result timedRun, err error) {
	forgetPeakMemory()
	began := time.Now()
	err = decodeOutput(command, &result.report)
	if result.took = time.Since(began); command.ProcessState != nil {
		result.peakMemory = peakMemory(command.ProcessState)
	}
	return result, err
}
