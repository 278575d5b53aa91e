// Package tests holds the end-to-end and conformance tests.
package tests
