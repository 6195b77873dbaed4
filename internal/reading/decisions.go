package reading

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// statement is something said of one table: a decision with its evidence, a doubt, or a guess.
type statement struct {
	kind statementKind
	text string
}

type statementKind int

const (
	note statementKind = iota
	doubt
	guess
)

// statements is what is to be said of one table. The clauses make its first sentence.
type statements struct {
	clauses []string
	said    []statement
}

func (s *statements) describef(format string, args ...any) {
	s.clauses = append(s.clauses, fmt.Sprintf(format, args...))
}

func (s *statements) sayf(kind statementKind, format string, args ...any) {
	s.said = append(s.said, statement{kind, fmt.Sprintf(format, args...)})
}

// accountOf says each thing once, for all the files of which it holds.
func accountOf(sheets []*sheet) (a experiment.Account) {
	var all index[statement]
	files := map[statement][]string{}
	for _, sh := range sheets {
		said := sh.said
		if sh.clauses != nil {
			said = append([]statement{{note, strings.Join(sh.clauses, "; ") + "."}}, said...)
		}
		for _, s := range said {
			all.of(s)
			files[s] = append(files[s], sh.file)
		}
	}
	for _, s := range all.keys {
		say := map[statementKind]func(string, ...any){note: a.Notef, doubt: a.Warnf, guess: a.Guessf}[s.kind]
		say("%s: %s", phrase.List(list.Distinct(files[s])), s.text)
	}
	return a
}

// errMeaning is wrapped by each refusal that a sample sheet would settle.
var errMeaning = errors.New("or write a sample sheet with dsfkit inspect --write-samples FILE (WriteSamples in Go), " +
	"correct it, and pass it back with " + samplesOption)

func refusef(file, format string, args ...any) error {
	return fmt.Errorf("%s: %s; %w", file, fmt.Sprintf(format, args...), errMeaning)
}

func (r *Reader) refusef(format string, args ...any) error {
	return refusef(phrase.List(r.Files), format, args...)
}

// index numbers keys in the order that they are met.
type index[K comparable] struct {
	keys  []K
	place map[K]int
}

func (x *index[K]) of(key K) int {
	if _, known := x.place[key]; !known {
		if x.place == nil {
			x.place = map[K]int{}
		}
		x.place[key] = len(x.keys)
		x.keys = append(x.keys, key)
	}
	return x.place[key]
}
