//go:build slow

package main

import "testing"

func TestSlowAnAuditFindsWhatAFullReadDoes(t *testing.T) { compareAudits(t, len(refusedDamages)) }
