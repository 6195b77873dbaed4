// Package cluster tests the dsfkit command on a real Slurm of one node, which lives in namespaces of its own.
package cluster
