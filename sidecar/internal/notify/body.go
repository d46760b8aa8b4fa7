package notify

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/ssld/ssld/sidecar"
)

func bodyOf(notice sidecar.Notice, format sidecar.NoticeFormat) ([]byte, error) {
	if format != sidecar.FormatSlack {
		return json.Marshal(struct {
			Type      sidecar.Event   `json:"type"`
			Timestamp time.Time       `json:"timestamp"`
			Data      json.RawMessage `json:"data"`
		}{notice.Event, notice.QueuedAt.UTC().Truncate(time.Millisecond), notice.Data})
	}
	var data sidecar.NoticeData
	if err := json.Unmarshal(notice.Data, &data); err != nil {
		return nil, err
	}
	return json.Marshal(map[string]string{"text": line(notice.Event, data)})
}

// line words a notice for a chat.
func line(event sidecar.Event, data sidecar.NoticeData) string {
	job, run := "ssld: job "+code(data.Job), data.Run
	switch {
	case event == sidecar.JobRecovered || run == nil:
		return job + " has recovered."
	case event == sidecar.RunFailed:
		return fmt.Sprintf("%s has a run that failed: %s", job, code(run.Error))
	case event == sidecar.DraftWaiting:
		return fmt.Sprintf("%s waits for approval of the draft %s. Nodes that it would change: %d%s", job, code(run.Draft), run.Changed, firstMoves(run))
	}
	return fmt.Sprintf("%s has a new plan. Nodes that changed: %d%s", job, run.Changed, firstMoves(run))
}

func firstMoves(run *sidecar.NoticeRun) (text string) {
	const most = 3
	for i, move := range run.Moves[:min(len(run.Moves), most)] {
		if text += ", "; i == 0 {
			text += "such as "
		}
		text += fmt.Sprintf("%s to %s", code(move.Key.Plain()), code(move.To.Plain()))
	}
	return text + "."
}

var chatEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "`", "'")

// code keeps a user's text from being markup. Slack takes <!channel> for a ping unless it is escaped, and Mattermost takes @all for
// one outside a code span.
func code(text string) string {
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
	return "`" + chatEscapes.Replace(fmt.Sprintf("%-1.300s", text)) + "`"
}
