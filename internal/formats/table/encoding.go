package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
)

const chunkBytes = 1 << 16

// text is what one pass over a file tells of it.
type text struct {
	open func() io.Reader
	// ends is the start and the end, or all of a short text.
	ends   string
	isUTF8 bool
	// size leaves out any padding at the end.
	size               int64
	lines, longestLine int
	// counts is by byte. Spaces in a row count as one.
	counts [256]int
}

// Text returns a file's text, whatever its encoding and line ends.
func Text(raw []byte) (string, error) {
	t, err := measure(func() io.Reader { return bytes.NewReader(raw) })
	if err != nil {
		return "", err
	}
	decoded, err := io.ReadAll(t.reader())
	return string(decoded), err
}

// reader gives UTF-8 with \n for line ends. A wrong guess of the code page changes only labels, since all of them agree on digits.
func (t *text) reader() io.Reader {
	stream := io.LimitReader(unicodeOf(t.open()), t.size)
	if t.isUTF8 {
		return stream
	}
	return charmap.Windows1252.NewDecoder().Reader(stream)
}

func measure(open func() io.Reader) (*text, error) {
	t := &text{open: open, isUTF8: true}
	chunks := bufio.NewScanner(unicodeOf(open()))
	chunks.Buffer(make([]byte, chunkBytes), chunkBytes)
	chunks.Split(wholeRunes)
	var start, end []byte
	var read int64
	line, previous, isPadded, isBinary := 0, byte(0), false, false
	for !isBinary && chunks.Scan() {
		chunk := chunks.Bytes()
		if filled := bytes.TrimRight(chunk, "\x00\x1a"); len(filled) > 0 {
			t.size, isBinary = read+int64(len(filled)), isPadded || bytes.IndexByte(filled, 0) >= 0
			room := min(chunkBytes-len(start), len(filled))
			start, end = append(start, filled[:room]...), append(end[:copy(end, end[max(0, len(end)-chunkBytes):])], filled[room:]...)
		}
		read, isPadded, t.isUTF8 = read+int64(len(chunk)), isPadded || bytes.IndexByte(chunk, 0) >= 0, t.isUTF8 && utf8.Valid(chunk)
		for _, b := range chunk {
			if line++; b == '\n' {
				t.longestLine, line = max(t.longestLine, line), 0
			}
			if b != ' ' || previous != ' ' {
				t.counts[b]++
			}
			previous = b
		}
	}
	if chunks.Err() != nil || isBinary {
		return nil, unsupported(startOf(bufio.NewReader(open())))
	}
	t.lines, t.longestLine, t.ends = t.counts['\n']+1, max(t.longestLine, line), string(start)+string(end)
	if !t.isUTF8 {
		t.ends, _ = charmap.Windows1252.NewDecoder().String(t.ends) // it has a character for every byte
	}
	return t, nil
}

func (t *text) cells(separator rune) int { return t.counts[string(separator)[0]] + t.lines - 1 }

func (t *text) checkSize(separator rune) error {
	return limit.CheckText(t.cells(separator), t.lines, t.longestLine)
}

// wholeRunes cuts a stream between characters.
func wholeRunes(data []byte, atEOF bool) (advance int, chunk []byte, err error) {
	advance = len(data)
	for back := 1; back < utf8.UTFMax && back <= len(data) && !atEOF; back++ {
		if tail := data[len(data)-back:]; utf8.RuneStart(tail[0]) && !utf8.FullRune(tail) {
			advance -= back
			break
		}
	}
	if advance == 0 {
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

func startOf(raw *bufio.Reader) []byte {
	start, _ := raw.Peek(400) // a shorter file gives what it has
	return start
}

// unicodeOf decodes UTF-16 and UTF-32, and unifies line ends.
func unicodeOf(raw io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(raw, chunkBytes)
	decoder := unicode.BOMOverride(encoding.Nop.NewDecoder())
	switch start := startOf(buffered); {
	case bytes.HasPrefix(start, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(start, []byte("\x00\x00\xfe\xff")):
		decoder = utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM).NewDecoder()
	case mostlyZero(start, 1) && !mostlyZero(start, 0):
		decoder = unicode.BOMOverride(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder())
	case mostlyZero(start, 0) && !mostlyZero(start, 1):
		decoder = unicode.BOMOverride(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder())
	}
	return &lineEnds{from: transform.NewReader(buffered, decoder)}
}

// lineEnds turns \r\n and \r into \n.
type lineEnds struct {
	from        io.Reader
	afterReturn bool
}

func (l *lineEnds) Read(buffer []byte) (kept int, err error) {
	count, err := l.from.Read(buffer)
	if !l.afterReturn && bytes.IndexByte(buffer[:count], '\r') < 0 {
		return count, err
	}
	for _, b := range buffer[:count] {
		isSecond := l.afterReturn && b == '\n'
		if l.afterReturn = b == '\r'; l.afterReturn {
			b = '\n'
		}
		if !isSecond {
			buffer[kept] = b
			kept++
		}
	}
	return kept, err
}

// mostlyZero tests every other byte, as Latin text in UTF-16 has them.
func mostlyZero(start []byte, offset int) bool {
	return len(list.Indices(len(start), func(k int) bool { return k%2 == offset && start[k] == 0 })) > len(start)/4
}

func unsupported(raw []byte) error {
	const remedy = "save it as CSV, TSV, xlsx, .npy, .npz or MAT version 7"
	for start, kind := range map[string]string{
		"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook", "\x89HDF": "an HDF5 file", "%PDF": "a PDF",
		"RDX": "an .RData file", "X\n\x00\x00": "an .rds file", "PAR1": "a Parquet file",
	} {
		if bytes.HasPrefix(raw, []byte(start)) {
			return fmt.Errorf("this is %s, which is not supported; %s", kind, remedy)
		}
	}
	return errors.New("this is a binary file of a kind that is not supported; " + remedy)
}
