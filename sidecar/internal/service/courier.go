package service

import (
	"context"
	"sync"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/notify"
)

const (
	// A notice that is not delivered is tried again after a pause that doubles, until it is as old as keepNotices.
	firstNoticePause, longestNoticePause, keepNotices = 2 * time.Second, 5 * time.Minute, 7 * sidecar.Day
	// noticeHold is how long a replica that dies keeps a notice from the others.
	noticeHold = notify.Timeout + 3*time.Second
)

// A courier delivers notices beside the workers, one at a time to each receiver, so that none holds up a run or another receiver.
type courier struct {
	*Service
	busy    sync.Map // of receiverAt
	running sync.WaitGroup
}

type receiverAt struct {
	job      string
	position int
}

func (c *courier) run(ctx context.Context, agendas <-chan sidecar.Agenda) {
	defer c.running.Wait()
	for agenda := range agendas {
		for name, job := range c.file.Load().Jobs {
			if backlog := agenda.Jobs[name].Notices; backlog.Count == 0 || backlog.NextTry.After(agenda.Now) {
				continue
			}
			for position := range job.Notify {
				if _, taken := c.busy.LoadOrStore(receiverAt{name, position}, true); !taken {
					c.running.Go(func() {
						defer c.busy.Delete(receiverAt{name, position})
						c.deliver(ctx, job, position)
					})
				}
			}
		}
	}
}

// deliver goes on until nothing is due or a try fails.
func (c *courier) deliver(ctx context.Context, job sidecar.Job, position int) {
	log, health := c.log.With("job", job.Name, "receiver", position), c.healthOf(job.Name)
	for delivered := true; delivered; {
		notice, found, err := c.store.ClaimNotice(ctx, job, position, noticeHold)
		if delivered = false; found {
			if failure := notify.Post(ctx, job.Notify[position], notice); failure == nil {
				health.noticesDelivered.Add(1)
				log.Info("notice delivered", "notice", notice.ID, "type", notice.Event)
				delivered, err = true, c.store.DeleteNotice(ctx, notice.ID)
			} else if ctx.Err() == nil {
				pause := min(firstNoticePause<<min(max(notice.Tries-1, 0), 10), longestNoticePause)
				health.noticeFailures.Add(1)
				log.Warn("a notice was not delivered", "notice", notice.ID, "type", notice.Event, "error", failure, "retry_in", pause)
				err = c.store.PutOffNotice(ctx, notice.ID, pause)
				time.AfterFunc(pause, c.pollSoon) // since the next poll may be far off
			}
		}
		if err != nil && ctx.Err() == nil {
			log.Warn("notices are held up", "error", err)
			select {
			case <-ctx.Done():
			case <-time.After(firstNoticePause):
			}
			return
		}
	}
}

// expireNotices gives up on those that no receiver has taken.
func (h *housekeeper) expireNotices(ctx context.Context, agenda sidecar.Agenda) error {
	for _, state := range agenda.Jobs {
		if state.Notices.Count > 0 && agenda.Now.Sub(state.Notices.Oldest) > keepNotices {
			count, err := h.store.ExpireNotices(ctx, keepNotices)
			if count > 0 {
				h.log.Error("gave up on notices that no receiver took", "count", count, "age", keepNotices)
			}
			return err
		}
	}
	return nil
}
