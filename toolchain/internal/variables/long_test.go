//go:build long

package variables

func init() { casesOnCores = randomCases }
