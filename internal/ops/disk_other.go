//go:build !linux && !darwin

package ops

import "errors"

// MeasureDisk is not available on this system.
func MeasureDisk(string) (Disk, error) { return Disk{}, errors.ErrUnsupported }
