// Package digest identifies content.
package digest

import (
	"crypto/sha256"
	"fmt"
	"io"
)

// Of returns the SHA-256 of content, in hexadecimal.
func Of(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// OfStream is Of for content that need not fit in memory.
func OfStream(content io.Reader) (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, content)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}
