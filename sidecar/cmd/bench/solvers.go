package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// The Python peers read a problem, its budget and their settings as JSON. Once its model is built, a peer prints its
// encoding on one line, and the clock starts: as with ssld, stating the problem is no part of the budget. From then on,
// a line of numbers is a plan, with the index of each variable's value. Other lines are passed over.
var (
	//go:embed cpsat_peer.py
	cpsatPeer string
	//go:embed cpsat_shop_peer.py
	cpsatShopPeer string
	//go:embed cpsat_exams_peer.py
	cpsatExamsPeer string
	//go:embed pyjobshop_peer.py
	pyJobShopPeer string
	//go:embed toulbar2_peer.py
	toulbar2Peer string
)

const (
	// grace is how long after the budget a peer's plan still counts. Then the peer is stopped.
	grace = 250 * time.Millisecond
	// modelingLimit is how long a peer may take to build its model.
	modelingLimit = time.Minute
	// defaultCPSAT suits two cores. One runs the complete search, without the linear relaxation, which is weak on these
	// models. The other takes turns at the local and large neighborhood searches. Presolve is kept short, since its
	// probing would take much of the budget.
	defaultCPSAT = `num_workers: 2 subsolvers: "no_lp" max_presolve_iterations: 1 cp_model_probing_level: 0 symmetry_level: 0`
	// defaultShopCPSAT divides the cores in the same way. Shops are small, so their presolve stays whole.
	defaultShopCPSAT = `num_workers: 2 subsolvers: "no_lp"`
	// flexibleCPSAT is the default, which does better there than without the relaxation and than with eight workers.
	flexibleCPSAT = `num_workers: 2`
	// changeoverCPSAT turns the relaxation off in the default search, since no_lp improves its first plan very slowly there.
	changeoverCPSAT = `num_workers: 2 linearization_level: 0`
)

func (b *bench) cpsat() peer {
	return peer{"CP-SAT", func(ctx context.Context, p *problem) (score, error) {
		return b.runScript(ctx, cpsatPeer, p, cmp.Or(b.cpsatSettings, defaultCPSAT))
	}}
}

func (b *bench) pyJobShop(ctx context.Context, p verifier, settings string) (score, error) {
	if b.skipPeers {
		return score{failure: skipped}, nil
	}
	result, err := b.runScript(ctx, pyJobShopPeer, p, cmp.Or(b.cpsatSettings, settings))
	if err != nil {
		err = fmt.Errorf("PyJobShop: %w", err)
	}
	return result, err
}

// toulbar2 has one thread, so two of its methods run side by side.
func (b *bench) toulbar2() peer {
	return peer{"toulbar2", func(ctx context.Context, p *problem) (score, error) {
		if p.Objective == leastPenalty {
			return b.runScript(ctx, toulbar2Peer, p, "vns", "pils")
		}
		return b.runScript(ctx, toulbar2Peer, p, "vns", "hbfs")
	}}
}

// runScript runs a process for each of the settings, all at once, and scores the best of their plans.
func (b *bench) runScript(ctx context.Context, script string, p verifier, settings ...string) (score, error) {
	var processes sync.WaitGroup
	plans, failures := make([][]plan, len(settings)), make([]failure, len(settings))
	for i, each := range settings {
		processes.Go(func() { plans[i], failures[i] = b.collectPlans(ctx, script, p, each) })
	}
	processes.Wait()
	if ctx.Err() != nil {
		return score{}, ctx.Err()
	}
	for _, telling := range []failure{crashed, overrun} {
		if slices.Contains(failures, telling) {
			return bestOf(p, slices.Concat(plans...), telling)
		}
	}
	return bestOf(p, slices.Concat(plans...), noPlan)
}

// bestOf verifies all the plans, and scores the cheapest. Without any, it gives the reason.
func bestOf(p verifier, plans []plan, reason failure) (score, error) {
	best := score{failure: reason}
	for _, colors := range plans {
		cost, err := p.cost(colors)
		if err != nil {
			return best, err
		}
		if candidate := (score{cost: cost}); candidate.compare(best) < 0 {
			best = candidate
		}
	}
	return best, nil
}

// collectPlans returns the plans that a process prints in time. A crash is logged, and does not end the benchmark.
func (b *bench) collectPlans(ctx context.Context, script string, p verifier, settings string) ([]plan, failure) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	task, err := json.Marshal(map[string]any{"problem": p, "seconds": b.budget.Seconds(), "settings": settings})
	python := exec.CommandContext(ctx, b.solvers, "-c", script)
	var stderr bytes.Buffer
	python.Stdin, python.Stderr = bytes.NewReader(task), &stderr
	output, pipeErr := python.StdoutPipe()
	if err = errors.Join(err, pipeErr); err == nil {
		err = python.Start()
	}
	if err != nil {
		log.Print(err)
		return nil, crashed
	}
	cutOff := time.AfterFunc(modelingLimit, stop)
	defer cutOff.Stop()
	plans, started := readPlans(output, func() { cutOff.Reset(b.budget + grace) })
	switch err := python.Wait(); {
	case ctx.Err() != nil && !started:
		return nil, overrun
	case ctx.Err() == nil && err != nil:
		log.Printf("the peer with the settings %q: %v\n%s", settings, err, &stderr)
		return plans, crashed
	}
	return plans, noPlan
}

// An encoding says for each node which of a peer's variables decides its color, and the color for each of its values.
// Without colors, the value is the color.
type encoding []struct {
	Variable int   `json:"variable"`
	Colors   []int `json:"colors"`
}

// readPlans reads a peer's output to its end, and calls start when it has the encoding.
func readPlans(output io.Reader, start func()) (plans []plan, started bool) {
	var nodes encoding
	for lines := bufio.NewReader(output); ; {
		line, err := lines.ReadString('\n')
		if err != nil { // a line without its end was cut off
			return plans, started
		}
		if started {
			if colors, isPlan := nodes.decode(line); isPlan {
				plans = append(plans, colors)
			}
		} else if started = json.Unmarshal([]byte(line), &nodes) == nil; started {
			start()
		}
	}
}

func (e encoding) decode(line string) (plan, bool) {
	fields, colors := strings.Fields(line), make(plan, len(e))
	for node, code := range e {
		if code.Variable >= len(fields) {
			return nil, false
		}
		value, err := strconv.Atoi(fields[code.Variable])
		switch {
		case err == nil && code.Colors == nil:
			colors[node] = value
		case err == nil && value >= 0 && value < len(code.Colors):
			colors[node] = code.Colors[value]
		default:
			return nil, false
		}
	}
	return colors, true
}
