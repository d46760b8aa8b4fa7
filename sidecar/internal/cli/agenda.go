package cli

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/adapters/files/formula"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/agenda"
)

func (a *App) agendaCommand() *cobra.Command {
	var (
		source       fileFlags
		base, format string
		asJSON       bool
	)
	command := &cobra.Command{
		Use:   "agenda JOB LABEL [KEY]",
		Short: "Print one student's, room's or machine's own plan, or the links to all",
		Long: "Agenda lists the nodes of the one with that key, in order, with their times and resources. It writes nothing.\n" +
			"With --links, it prints a CSV file with a link for each, which is signed with $" + agenda.SecretVariable + " and opens nothing else.",
		Example: "  ssld agenda exams Student 1234\n  ssld agenda exams Student --links https://exams.example.org > links.csv",
		Args: func(command *cobra.Command, args []string) error {
			if links := command.Flags().Changed("links"); len(args) != 3 && !links || len(args) != 2 && links {
				return errors.New("name a job, a label and either a key or --links, as in: ssld agenda exams Student 1234")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			given, ctx := command.Flags().Changed, command.Context()
			if given("format") && asJSON || given("links") && (given("format") || asJSON) {
				return usagef("give only one of --links, --format and --json")
			}
			file, err := source.load()
			if err != nil {
				return err
			}
			job, err := file.Job(args[0])
			if err == nil {
				err = agenda.CheckLabel(job, args[1])
			}
			if err != nil {
				return badInput(err)
			}
			return a.withStore(ctx, source.connection, file.Neo4j, func(store Database) error {
				_, err := store.Verify(ctx, job)
				warnings, agendasErr := store.VerifyAgendas(ctx, job)
				if a.warn(warnings); err != nil || agendasErr != nil {
					return errors.Join(err, agendasErr)
				}
				if len(args) == 2 {
					return a.printLinks(ctx, store, job, args[1], base)
				}
				own, err := agenda.Read(ctx, store, job, args[1], args[2])
				switch {
				case errors.Is(err, agenda.ErrNone):
					return badInput(err)
				case err != nil:
					return err
				case format == "csv":
					return own.WriteCSV(a.Stdout)
				case format == "ics" && !own.HasDates:
					return badInput(agenda.ErrNoDates)
				case format == "ics":
					_, err = io.WriteString(a.Stdout, own.Calendar())
					return err
				}
				return a.print(newAgendaReport(own), asJSON)
			})
		},
	}
	source.addTo(command, a.Adapter.Defaults)
	command.Flags().StringVar(&base, "links", "", "print signed links that begin with this `URL`, at which people reach the sidecar")
	addChoice(command, &format, "format", "form of the agenda (default text)", "text", "csv", "ics")
	addJSONFlag(command, &asJSON)
	return command
}

func (a *App) printLinks(ctx context.Context, store Database, job sidecar.Job, label, base string) error {
	secret := sidecar.Secret(a.Getenv(agenda.SecretVariable))
	if err := agenda.CheckSecret(secret); err != nil {
		return badInput(err)
	}
	if parsed, err := url.Parse(base); err != nil || parsed.Host == "" || !strings.HasPrefix(parsed.Scheme, "http") || parsed.User != nil || strings.ContainsAny(base, "?#") {
		return usagef("--links must be an address such as https://exams.example.org, without an account or a query")
	}
	page, rows := strings.TrimSuffix(base, "/")+"/jobs/"+url.PathEscape(job.Name)+"/agenda", csv.NewWriter(a.Stdout)
	if !job.NeedsNow() {
		a.warn([]string{"the column calendar is empty, since " + agenda.ErrNoDates.Error()})
	}
	err := rows.Write([]string{"key", "page", "calendar"})
	if err == nil {
		err = store.Owners(ctx, job, label, func(owner sidecar.Owner) error {
			query := agenda.LinkTo(job.Name, label, owner).Query(secret)
			row := []string{formula.Escape(owner.Key.Plain()), page + "?" + query, page + ".ics?" + query}
			if !job.NeedsNow() {
				row[2] = ""
			}
			return rows.Write(row)
		})
	}
	rows.Flush()
	return errors.Join(err, rows.Error())
}

// An AgendaReport is the result of agenda.
type AgendaReport struct {
	Job   string        `json:"job"`
	Label string        `json:"label"`
	Key   sidecar.Value `json:"key"`
	Nodes []itemReport  `json:"nodes"`

	own *agenda.Agenda
}

type itemReport struct {
	Key       sidecar.Value     `json:"key"`
	Color     sidecar.Value     `json:"color"`
	Start     string            `json:"start,omitempty"`
	End       string            `json:"end,omitempty"`
	Resources map[string]string `json:"resources,omitempty"`
	Sequence  int               `json:"sequence"`
	Change    string            `json:"change,omitempty"`
}

func newAgendaReport(own *agenda.Agenda) AgendaReport {
	report := AgendaReport{own.Job.Name, own.Label, own.Key, []itemReport{}, own}
	for _, item := range own.Items {
		listed := itemReport{Key: item.Key, Color: item.Color, Resources: map[string]string{}, Sequence: item.Sequence, Change: item.Change}
		listed.Start, listed.End = item.Times()
		for i, name := range own.Job.AssignNames() {
			listed.Resources[name] = item.Resources[i]
		}
		report.Nodes = append(report.Nodes, listed)
	}
	return report
}

func (r AgendaReport) text() string {
	headline := r.Job + ": " + r.Label + " " + r.Key.String() + " has " + counted(len(r.Nodes), "node") + "\n"
	var lines [][]string
	for _, item := range r.own.Items {
		line := slices.Concat([]string{cmp.Or(item.When, "not planned yet"), item.Key.Plain()}, item.Resources, []string{item.Change})
		for i, cell := range line {
			if quoted := strconv.Quote(cell); strings.ContainsFunc(cell, unicode.IsControl) {
				line[i] = quoted
			}
		}
		lines = append(lines, line)
	}
	if lines == nil {
		return headline
	}
	return headline + columns(lines)
}
