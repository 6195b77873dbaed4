package search

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"testing"
)

// array reads a real array, or a complex one given as its two parts.
type array[T any] struct {
	Re, Im  T
	Complex bool
}

func (a *array[T]) UnmarshalJSON(text []byte) error {
	if a.Complex = text[0] == '{'; a.Complex {
		return json.Unmarshal(text, &struct{ Re, Im *T }{&a.Re, &a.Im})
	}
	return json.Unmarshal(text, &a.Re)
}

type referencePath struct {
	Structures    [][][2]int
	Delta, D1, D2 []float64
	Selected      int
	Q             array[[][][]float64]
	P             array[[][]float64]
}

type reference struct {
	Responses array[[][][][]float64]
	Weights   []float64
	M1, M2    *referencePath
}

func TestReferenceAnswers(t *testing.T) {
	files, _ := filepath.Glob("testdata/search_*.json")
	if len(files) < 4 {
		t.Fatalf("found only %v", files)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			var want reference
			if err := json.Unmarshal(must(os.ReadFile(file)), &want); err != nil {
				t.Fatal(err)
			}
			problem := must(NewProblem(want.Responses.Re, want.Weights))
			if want.Responses.Complex {
				problem = must(NewProblem(combine(want.Responses.Re, want.Responses.Im), want.Weights))
			}
			checkPath(t, problem, must(problem.Greedy(t.Context(), Options{})), want.M2)
			if want.M1 != nil {
				checkPath(t, problem, must(problem.Exhaustive(t.Context(), Options{})), want.M1)
			}
		})
	}
}

func checkPath(t *testing.T, problem *Problem, path *Path, want *referencePath) {
	if len(path.Delta) != len(want.Delta) {
		t.Fatalf("%d structures, want %d", len(path.Delta), len(want.Delta))
	}
	first, second := Derivatives(path.Delta)
	for n, pairs := range want.Structures {
		var links []Link
		for _, pair := range pairs {
			links = append(links, Link{pair[0], pair[1]})
		}
		if !sameLinks(path.Structure(n), links) {
			t.Errorf("%d links: got %v, want %v", n, path.Structure(n), links)
		}
		got := []float64{path.Delta[n], must(problem.Fit(links)).Delta, first[n], second[n]}
		for k, value := range []float64{want.Delta[n], want.Delta[n], want.D1[n], want.D2[n]} {
			if !(math.Abs(got[k]-value) < 1e-12) {
				t.Errorf("%d links: quantity %d is %.15g, want %.15g", n, k, got[k], value)
			}
		}
	}
	if got := SelectByCurvature(path).Links; got != want.Selected {
		t.Fatalf("selected %d links, want %d", got, want.Selected)
	}
	links := path.Structure(want.Selected)
	fit := must(problem.Fit(links))
	for f := range want.P.Re {
		for k, link := range links {
			q := complex(want.Q.Re[f][link.To][link.From], 0)
			if want.Q.Complex {
				q += complex(0, want.Q.Im[f][link.To][link.From])
			}
			if !(cmplx.Abs(fit.Q[k][f]-q) < 1e-12) {
				t.Errorf("Q of %v at %d is %g, want %g", link, f, fit.Q[k][f], q)
			}
		}
		for node, re := range want.P.Re[f] {
			p := complex(re, 0)
			if want.P.Complex {
				p += complex(0, want.P.Im[f][node])
			}
			if !(cmplx.Abs(fit.P[node][f]-p) < 1e-12) {
				t.Errorf("P of %d at %d is %g, want %g", node, f, fit.P[node][f], p)
			}
		}
	}
}
