package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"time"

	"github.com/ssld/ssld/adapters/neo4j"
	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/sidecar"
)

// drafts sets the commands for a draft of a million nodes beside a run that writes them all, and then times a sidecar beside many drafts.
func (b *bench) drafts(ctx context.Context) error {
	const million, few = 1_000_000, 10_000
	graphs := []neo4jtest.Graph{numberedGraph(0, million, someFromEach(million, 1)), numberedGraph(1, few, someFromEach(few, 1))}
	return b.withGraphs(ctx, graphs, func(i int, stored storedGraph) error {
		if i == 1 {
			return stored.besideDrafts(ctx)
		}
		commands := [][]string{{"run", "j", "--attempts=1"}, {"run", "j", "--attempts=1", "--draft=x"}, {"diff", "j", "x"}, {"publish", "j", "x"}}
		times, memory := make([][]time.Duration, len(commands)), make([]string, len(commands))
		for range b.seeds {
			for j, args := range commands {
				if j < 2 {
					if err := stored.uncolor(ctx); err != nil {
						return err
					}
				}
				result, err := stored.command(ctx, args...)
				if err != nil || result.Changed != million {
					return cmp.Or(err, fmt.Errorf("%v changes %d nodes", args, result.Changed))
				}
				times[j], memory[j] = append(times[j], result.took-fromSeconds(result.SolveSeconds)*time.Duration(count(j < 2))), result.peakMemory
			}
		}
		header("Command", "Time without the search", "To the run", "Peak memory")
		for j, name := range []string{"`run`", "`run --draft`", "`diff`", "`publish`"} {
			row(name, median(times[j]), ratio(median(times[j]), median(times[0])), memory[j])
		}
		return nil
	})
}

func (s storedGraph) besideDrafts(ctx context.Context) error {
	header("Drafts", "A poll", "The status page")
	for saved, target := range []int{0, sidecar.MaxDrafts} {
		if _, err := s.server.Query(ctx, "MATCH (r:ColoringRun) WHERE $first DELETE r", neo4jtest.Params{"first": saved == 0}); err != nil {
			return err
		}
		for i := range sidecar.DefaultHistory { // so that the page lists as many runs each time
			flag := fmt.Sprint("--draft=d", min(i, max(target-1, 0)))
			if _, err := s.run(ctx, "--attempts=1", flag); err != nil {
				return err
			}
		}
		poll, err := s.timePoll(ctx)
		if err != nil {
			return err
		}
		err = s.serving(ctx, func(address string) error {
			page, err := timeGet(ctx, address+"/")
			row(max(target, 1), milliseconds(poll), milliseconds(page))
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func milliseconds(took time.Duration) string { return fmt.Sprintf("%.1f ms", took.Seconds()*1000) }

// medianTime is that of some calls, after as many to warm up.
func medianTime(call func() error) (time.Duration, error) {
	const calls = 100
	var times []time.Duration
	for range 2 * calls {
		began := time.Now()
		if err := call(); err != nil {
			return 0, err
		}
		times = append(times, time.Since(began))
	}
	return median(times[calls:]), nil
}

func (s storedGraph) timePoll(ctx context.Context) (time.Duration, error) {
	store, err := neo4j.Open(neo4j.Config{URI: s.server.URI()})
	if err != nil {
		return 0, err
	}
	defer store.Close()
	return medianTime(func() error {
		_, err := store.Agenda(ctx)
		return err
	})
}

func get(ctx context.Context, address string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s: %s", address, response.Status, body)
	}
	return err
}

func timeGet(ctx context.Context, address string) (time.Duration, error) {
	return medianTime(func() error { return get(ctx, address) })
}

var servingAt = regexp.MustCompile(`address=(\S+)`)

// serving runs a sidecar with the graph's job for the time of some work.
func (s storedGraph) serving(ctx context.Context, work func(address string) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	sidecar := command(ctx, s.server, s.binary, s.jobText(), "serve", "--listen=127.0.0.1:0")
	sidecar.Args = sidecar.Args[:len(sidecar.Args)-1] // which is --json
	log, err := sidecar.StderrPipe()
	if err = cmp.Or(err, sidecar.Start()); err != nil {
		return err
	}
	defer func() {
		stop()
		_ = sidecar.Wait() // which only says that it was killed
	}()
	lines := bufio.NewScanner(log)
	for lines.Scan() && !servingAt.MatchString(lines.Text()) {
		continue
	}
	found := servingAt.FindStringSubmatch(lines.Text())
	if found == nil {
		return fmt.Errorf("the sidecar did not start: %w", cmp.Or(lines.Err(), io.EOF))
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
	for ctx.Err() == nil && get(ctx, "http://"+found[1]+"/readyz") != nil {
		time.Sleep(50 * time.Millisecond)
	}
	return work("http://" + found[1])
}
