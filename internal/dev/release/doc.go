// Package release holds only tests, which keep the toolkit compatible with its
// earlier releases. See testdata/README.md.
package release
