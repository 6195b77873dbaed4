package codec

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

type shared struct{ values []float32 }

type state struct {
	shared
	first, second, none *shared
	byPair              map[[2]int][]complex128
	sizes               [][2]float64
	empty               []bool
	scratch             []float64 `codec:"-"`
}

func TestPrivateStateComesBackWithItsPointersShared(t *testing.T) {
	file, common := filepath.Join(t.TempDir(), "state"), &shared{[]float32{1, -0.5}}
	byPair := map[[2]int][]complex128{{1, 2}: {1i}, {}: nil}
	want := state{shared{[]float32{3}}, common, common, nil, byPair, [][2]float64{{math.Inf(1)}}, []bool{}, nil}
	written, got := want, state{}
	written.scratch = []float64{1}
	if err := errors.Join(WriteFile(file, written, Private), ReadFile(file, &got, Private)); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got, want) || got.first != got.second {
		t.Errorf("%+v", got)
	}
	if err := ReadFile(file, &shared{}, Private); !errors.Is(err, ErrDamaged) {
		t.Errorf("as another type: %v", err)
	}
	for _, size := range []int64{60, 5} {
		if err := errors.Join(os.Truncate(file, size), ReadFile(file, &state{}, Private)); !errors.Is(err, ErrDamaged) {
			t.Errorf("cut to %d bytes: %v", size, err)
		}
	}
}
