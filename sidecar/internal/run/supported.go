package run

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// The settings that a local repair and an audit know how to honor, by their paths in a job. A job with any other is read
// whole, so a new setting is safe until somebody teaches it to them and lists it here.
var (
	bothSupport = strings.Fields(`
		Name Origin Origin.Path Origin.Lines params allow_empty history max_changes changes_per algorithm budget attempts seed SeedGiven workers mode
		schedule timezone watch watch_share approve_above agendas colors.FillOrder
		notify notify.url notify.url_file notify.secret_file notify.events notify.format
		nodes nodes.label nodes.key nodes.where nodes.pinned nodes.allowed nodes.forbidden nodes.weight nodes.compute
		colors colors.max colors.values colors.minimize colors.properties colors.within colors.measure
		colors.range colors.range.from colors.range.to colors.range.step
		colors.nodes colors.nodes.label colors.nodes.key colors.nodes.where colors.nodes.order colors.nodes.compute colors.nodes.fits
		write write.property write.label_prefix write.relationship
		conflicts conflicts.relationship conflicts.shared conflicts.match conflicts.where conflicts.gap conflicts.rule conflicts.by
		penalties penalties.relationship penalties.shared penalties.match penalties.where penalties.gap penalties.rule penalties.by penalties.modulo
		penalties.directed penalties.by_distance penalties.prefer penalties.color penalties.late penalties.change penalties.shift
		penalties.weight`)
	localSupports = slices.Concat(bothSupport, strings.Fields(`
		nodes.duration conflicts.modulo conflicts.directed conflicts.at_most conflicts.window penalties.at_most penalties.window`))
	auditSupports = slices.Concat(bothSupport, []string{"colors.balance"})
)

// WhyNotLocal is a clause that says why a job cannot have a local repair, or "" if it can.
func WhyNotLocal(job sidecar.Job) string {
	if reason := job.WhyNotLocal(); reason != "" {
		return reason
	}
	if key := firstUnsupported(job, localSupports); key != "" {
		return "a local repair does not support " + key
	}
	return ""
}

// checkAuditable refuses a job with a setting that an audit does not support, and has better words for the usual ones.
func checkAuditable(job sidecar.Job, faultsOnly bool) error {
	for _, entry := range job.Entries() {
		if entry.Query != "" || entry.HasLimit() || !entry.Soft && (entry.Directed || entry.Modulo > 0) {
			return plan.NoAudit(entry.Key + " has a query, at_most, directed or modulo")
		}
		if !entry.Finder().CanBeAnchored() {
			return plan.NoAudit(entry.SourceKey() + " has parts that no relationship joins")
		}
	}
	switch key := firstUnsupported(job, auditSupports); {
	case key == "nodes.duration":
		return plan.NoAudit("the job has durations")
	case key == "colors.capacity", key == "colors.nodes.capacity":
		return plan.NoAudit("the job has a capacity")
	case key != "":
		return plan.NoAudit("an audit does not support " + key)
	case len(job.Penalties) > 0 && !faultsOnly:
		return plan.NoAudit("the job's penalties have to be summed")
	}
	return nil
}

// firstUnsupported returns the key of a setting that the job has and the list lacks, such as conflicts.0.window, or "".
func firstUnsupported(job sidecar.Job, supported []string) string {
	return unlisted(reflect.ValueOf(job), "", "", supported)
}

// unlisted searches the fields that are set within a value. A path is a key without the indexes and names of entries, and
// both are empty or end in a dot.
func unlisted(value reflect.Value, path, key string, supported []string) (found string) {
	switch value = reflect.Indirect(value); value.Kind() {
	case reflect.Slice:
		for i := 0; i < value.Len() && found == "" && value.Type().Elem() != reflect.TypeFor[sidecar.Value](); i++ {
			found = unlisted(value.Index(i), path, key+strconv.Itoa(i)+".", supported)
		}
	case reflect.Map:
		for _, name := range slices.SortedFunc(value.Seq(), func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) }) {
			found = cmp.Or(found, unlisted(value.MapIndex(name), path, key+name.String()+".", supported))
		}
	case reflect.Struct:
		for _, field := range reflect.VisibleFields(value.Type()) {
			name, setting := strings.Split(field.Tag.Get("json"), ",")[0], value.FieldByIndex(field.Index)
			if !field.IsExported() || field.Anonymous || setting.IsZero() {
				continue
			}
			if name == "" || name == "-" {
				name = field.Name
			}
			if !slices.Contains(supported, path+name) {
				return cmp.Or(found, key+name)
			}
			found = cmp.Or(found, unlisted(setting, path+name+".", key+name+".", supported))
		}
	}
	return found
}
