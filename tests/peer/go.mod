module github.com/vsp/vsp/tests/peer

go 1.26.0

require (
	github.com/vsp/vsp v0.0.0
	github.com/sp301415/tfhe-go v0.6.1
)

require (
	golang.org/x/crypto v0.58.0 // indirect
	golang.org/x/sys v0.51.0 // indirect
)

replace github.com/vsp/vsp => ../..
