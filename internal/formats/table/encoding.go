package table

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Text returns a file's text, whatever its encoding and line ends.
func Text(raw []byte) (string, error) {
	text, _, err := decode(raw)
	return string(text), err
}

// decode returns UTF-8 with \n for line ends, and says whether it had to guess a code page. A code
// page changes only labels, since all of them agree on digits.
func decode(raw []byte) (text []byte, guessed bool, err error) {
	scheme := encoding.Nop
	start := raw[:min(len(raw), 400)]
	switch {
	case bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")):
		raw, err = utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM).NewDecoder().Bytes(raw)
	case mostlyZero(start, 1) && !mostlyZero(start, 0):
		scheme = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case mostlyZero(start, 0) && !mostlyZero(start, 1):
		scheme = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	if err == nil {
		text, _, err = transform.Bytes(unicode.BOMOverride(scheme.NewDecoder()), raw)
	}
	if text = bytes.TrimRight(text, "\x00\x1a"); err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, false, unsupported(raw)
	}
	if bytes.ContainsRune(text, '\r') {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	if utf8.Valid(text) {
		return text, false, nil
	}
	text, err = charmap.Windows1252.NewDecoder().Bytes(text)
	return text, true, err
}

// mostlyZero tests every other byte, as Latin text in UTF-16 has them.
func mostlyZero(start []byte, offset int) bool {
	zeros := 0
	for k := offset; k < len(start); k += 2 {
		if start[k] == 0 {
			zeros++
		}
	}
	return zeros > len(start)/4
}

func unsupported(raw []byte) error {
	const remedy = "save it as CSV, TSV, xlsx, .npy, .npz or MAT version 7"
	for start, kind := range map[string]string{
		"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook", "\x1f\x8b": "compressed with gzip, as R's .rds and .RData files are",
		"\x89HDF": "an HDF5 file", "%PDF": "a PDF", "PAR1": "a Parquet file",
	} {
		if bytes.HasPrefix(raw, []byte(start)) {
			return fmt.Errorf("this is %s, which is not supported; %s", kind, remedy)
		}
	}
	return errors.New("this is a binary file of a kind that is not supported; " + remedy)
}
