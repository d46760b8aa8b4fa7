package run

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// eachSetting sets one field within a value after the other, and calls visit with its path while just that one is set.
func eachSetting(value reflect.Value, path string, visit func(path string)) {
	defer value.Set(reflect.ValueOf(value.Interface()))
	switch kind := value.Kind(); {
	case value.Type() == reflect.TypeFor[sidecar.Value]():
		value.Set(reflect.ValueOf(sidecar.ValueOf("x")))
	case value.Type() == reflect.TypeFor[time.Time]():
		value.Set(reflect.ValueOf(time.Unix(1, 0)))
	case kind == reflect.Struct:
		for field, setting := range value.Fields() {
			name := path
			if !field.Anonymous {
				name = strings.TrimPrefix(path+"."+cmp.Or(strings.Trim(field.Tag.Get("json"), "-"), field.Name), ".")
			}
			eachSetting(setting, name, visit)
		}
		return
	case kind == reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		eachSetting(value.Elem(), path, visit)
	case kind == reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		eachSetting(value.Index(0), path, visit)
	case kind == reflect.Map:
		value.Set(reflect.MakeMap(value.Type()))
		element := reflect.New(value.Type().Elem()).Elem()
		eachSetting(element, path, func(path string) {
			value.SetMapIndex(reflect.ValueOf("name"), element)
			visit(path)
		})
		return
	case kind == reflect.String:
		value.SetString("x")
	case kind == reflect.Bool:
		value.SetBool(true)
	default:
		value.Set(reflect.ValueOf(1).Convert(value.Type()))
	}
	visit(path)
}

func TestEachSettingIsListedOrLeadsToTheFullRead(t *testing.T) {
	job, paths := sidecar.Job{Nodes: sidecar.Nodes{Key: "k"}}, map[string]bool{}
	eachSetting(reflect.ValueOf(&job).Elem(), "", func(path string) {
		paths[path], paths[strings.Split(path, ".")[0]] = true, true
		if reason := WhyNotLocal(job); (reason == "") != slices.Contains(localSupports, path) {
			t.Errorf("with %s, the reason against a local repair is %q", path, reason)
		}
		if err := checkAuditable(job, true); (err == nil) != slices.Contains(auditSupports, path) {
			t.Errorf("with %s, the reason against an audit is %v", path, err)
		}
		others := slices.DeleteFunc(slices.Concat(localSupports, auditSupports), func(listed string) bool { return listed == path })
		if firstUnsupported(job, others) == "" {
			t.Errorf("%s would pass even if it were not listed", path)
		}
	})
	for _, listed := range slices.Concat(localSupports, auditSupports) {
		if !paths[listed] {
			t.Errorf("%s is listed, and is none of %v", listed, slices.Sorted(maps.Keys(paths)))
		}
	}
}
