// Package digest identifies content.
package digest

import (
	"crypto/sha256"
	"fmt"
)

// Of returns the SHA-256 of content, in hexadecimal.
func Of(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
