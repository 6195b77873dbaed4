// Package jsonfile decodes JSON that a person may have typed, with errors that
// give the line and the column.
package jsonfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// plain follows a byte-order mark, which Windows editors and shells write.
func plain(content []byte) []byte {
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), content)
	return text
}

// Matches reports whether content starts as a JSON object does.
func Matches(content []byte) bool {
	return bytes.HasPrefix(bytes.TrimSpace(plain(content[:min(len(content), 4096)])), []byte("{"))
}

// Decode fills value. Errors name the file.
func Decode(file string, content []byte, value any) error {
	text := plain(content)
	if !utf8.Valid(text) {
		return fmt.Errorf("%s: the text encoding is not UTF-8; save it as UTF-8", file)
	}
	err := json.Unmarshal(text, value)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("%s: %s: this is not valid JSON (%w); look for a missing or extra comma, bracket or quote, or for a NaN",
			file, place(text, syntax.Offset), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s: %s: %q cannot hold the %s found there; "+
			"write matrices as lists of rows of finite numbers, and names in quotes", file, place(text, wrong.Offset), wrong.Field, wrong.Value)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	return nil
}

func place(text []byte, offset int64) string {
	before := text[:min(max(offset, 0), int64(len(text)))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("line %d, column %d", bytes.Count(before, []byte("\n"))+1, utf8.RuneCount(line))
}
