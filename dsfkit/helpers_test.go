package dsfkit_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/dsfkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// loadTexts loads texts as the files 1.csv, 2.csv and so on. A control is
// given as its text too.
func loadTexts(options dsfkit.LoadOptions, texts ...string) (*dsfkit.Data, error) {
	folder := fstest.MapFS{}
	var files []string
	for k, text := range texts {
		files = append(files, fmt.Sprintf("%d.csv", k+1))
		folder[files[k]] = &fstest.MapFile{Data: []byte(text)}
	}
	if options.Control != "" {
		folder["control.csv"], options.Control = &fstest.MapFile{Data: []byte(options.Control)}, "control.csv"
	}
	options.FS = folder
	return dsfkit.LoadWith(options, files...)
}

// contents lists the nodes and the real responses at the first frequency.
func contents(d *dsfkit.Data) string {
	text := fmt.Sprint(d.Nodes)
	for _, m := range d.Responses[0] {
		text += fmt.Sprintf(" %.4g", m.Re)
	}
	return text
}

func expectError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error; want one with %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q is missing from: %v", part, err)
		}
	}
}

func expectText(t *testing.T, text string, parts ...string) {
	t.Helper()
	expectError(t, errors.New(text), parts...)
}

func errorOf[T any](_ T, err error) error { return err }

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// expectSurvives checks that a result comes back whole from JSON and from gob.
func expectSurvives[T any](t *testing.T, value *T) {
	t.Helper()
	var fromJSON, fromGob T
	var packed bytes.Buffer
	err := errors.Join(json.Unmarshal(must(json.Marshal(value)), &fromJSON), gob.NewEncoder(&packed).Encode(value),
		gob.NewDecoder(&packed).Decode(&fromGob))
	if err != nil || !reflect.DeepEqual(value, &fromJSON) || !reflect.DeepEqual(value, &fromGob) {
		t.Errorf("%v\nwrote %#v\n JSON %#v\n  gob %#v", err, *value, fromJSON, fromGob)
	}
}
