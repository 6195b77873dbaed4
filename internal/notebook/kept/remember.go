package kept

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/dsfkit/dsf/internal/support/codec"
)

const (
	defaultMegabytes = 512
	// worthRemembering keeps a loop of small calls from crowding out the costly ones.
	worthRemembering = 30 * time.Millisecond
)

// Files is an input of a call that stands for the content of these files. Empty names are skipped.
type Files []string

// Remember returns what compute gave for equal inputs in any cell of this kernel, or else calls it. The inputs must be all that the
// result depends on; functions among them are ignored. Outside a cell, or if storage fails, it only calls compute.
func Remember[T any](ctx context.Context, c *Cell, compute func(context.Context) (*T, error), inputs ...any) (*T, error) {
	if !c.isCell {
		return compute(ctx)
	}
	file, isUsable := c.fileOfCall(append(inputs, reflect.TypeFor[T]().String()))
	var value *T
	if isUsable && codec.ReadFile(file, &value, codec.Exported) == nil {
		_ = os.Chtimes(file, time.Time{}, time.Now()) // which only decides what is forgotten first
		return value, nil
	}
	start := time.Now()
	value, err := stoppably(ctx, c, compute)
	isWhole := err == nil && ctx.Err() == nil // a stopped study returns its finished part
	if isUsable && isWhole && time.Since(start) >= worthRemembering && codec.WriteFile(file, value, codec.Exported) == nil {
		forgetOldest(filepath.Dir(file), capacity())
	}
	return value, err
}

// capacity is in bytes.
func capacity() int64 {
	megabytes, err := strconv.ParseFloat(os.Getenv("DSFKIT_REMEMBER_MB"), 64)
	if err != nil {
		megabytes = defaultMegabytes
	}
	return int64(megabytes * 1e6)
}

// fileOfCall names the file after the inputs and the toolkit's source.
func (c *Cell) fileOfCall(inputs []any) (file string, isUsable bool) {
	hashes := []string{c.toolkitHash()}
	for _, input := range inputs {
		files, _ := input.(Files)
		for _, name := range slices.DeleteFunc(slices.Clone(files), func(name string) bool { return name == "" }) {
			hash, err := c.hashFile(name)
			if err != nil {
				return "", false
			}
			c.NoteFile(name, hash)
			hashes = append(hashes, hash)
		}
	}
	key, err := codec.Hash([]any{inputs, hashes})
	return filepath.Join(c.kernel, "remembered", key), err == nil && capacity() > 0
}

// forgetOldest removes the files that were used longest ago, until the rest fit.
func forgetOldest(folder string, room int64) {
	entries, _ := os.ReadDir(folder)
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, file := range files {
		if file.Size() <= room {
			room -= file.Size()
		} else {
			_ = os.Remove(filepath.Join(folder, file.Name())) // another call may have done so
		}
	}
}
