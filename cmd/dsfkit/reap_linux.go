package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"golang.org/x/sys/unix"
)

// superviseIfFirst does the duty of a container's first process, which inherits every orphan, such as those of a restarted
// kernel. It runs the command as its child, since waiting for any process would take the statuses of the command's own children.
func superviseIfFirst() (status int, supervised bool) {
	if os.Getpid() != 1 {
		return 0, false
	}
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	child, err := startAgain()
	if err != nil {
		fmt.Fprintln(os.Stderr, "dsfkit: cannot start itself:", err)
		return exitFailure, true
	}
	go func() {
		for received := range signals {
			_ = child.Signal(received) // it may have ended
		}
	}()
	return reapUntil(child.Pid), true
}

// startAgain gives the child a process group of its own, and any terminal, so that it gets each Ctrl-C once.
func startAgain() (*os.Process, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	_, noTerminal := unix.IoctlGetInt(syscall.Stdin, unix.TIOCGPGRP)
	group := &syscall.SysProcAttr{Setpgid: true, Foreground: noTerminal == nil, Ctty: syscall.Stdin}
	return os.StartProcess(self, os.Args, &os.ProcAttr{Files: []*os.File{os.Stdin, os.Stdout, os.Stderr}, Sys: group})
}

// reapUntil returns the child's exit status, as a shell would.
func reapUntil(child int) int {
	const diedOfSignal = 128
	for {
		var status syscall.WaitStatus
		switch ended, err := syscall.Wait4(-1, &status, 0, nil); {
		case errors.Is(err, syscall.EINTR):
		case err != nil:
			return exitFailure
		case ended == child && status.Signaled():
			return diedOfSignal + int(status.Signal())
		case ended == child:
			return status.ExitStatus()
		}
	}
}
