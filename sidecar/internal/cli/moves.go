package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// A report's JSON lists up to movesInJSON moves, and its text up to movesInText.
const movesInJSON, movesInText = 1000, 10

type moveReport struct {
	Key  sidecar.Value `json:"key"`
	From sidecar.Value `json:"from"`
	To   sidecar.Value `json:"to"`
	Of   string        `json:"of,omitempty"`
}

// listMoves returns the first movesInJSON, and never nil.
func listMoves(moves []sidecar.Move) []moveReport { return listMovesUpTo(moves, movesInJSON) }

func listMovesUpTo(moves []sidecar.Move, most int) []moveReport {
	listed := make([]moveReport, min(len(moves), most))
	for i := range listed {
		listed[i] = moveReport{Key: moves[i].Node, From: moves[i].From, To: moves[i].To, Of: moves[i].Of}
	}
	return listed
}

// moveLines gives the first moves a line each, and counts the rest of a total. It passes over an end that goes with a new start.
func moveLines(moves []moveReport, total int) string { return moveLinesUpTo(moves, total, movesInText) }

func moveLinesUpTo(moves []moveReport, total, most int) string {
	var text strings.Builder
	var told []moveReport
	for i, move := range moves {
		if move.Of == sidecar.EndName && slices.ContainsFunc(moves[:i], func(m moveReport) bool { return m.Of == "" && m.Key.Equal(move.Key) }) {
			total--
		} else {
			told = append(told, move)
		}
	}
	moves = told[:min(len(told), most)]
	for _, move := range moves {
		fmt.Fprintf(&text, "  %s: %s -> %s\n", move.Key, strings.TrimPrefix(move.Of+" "+move.From.String(), " "), move.To)
	}
	if rest := total - len(moves); rest > 0 && len(moves) > 0 {
		fmt.Fprintf(&text, "  and %d more\n", rest)
	}
	return text.String()
}
