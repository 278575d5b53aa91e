# What the cores may cost after synthesis: vsp gates --check cores/budgets.hcl
version = 1

# The table of processors in the paper on the Virtual Secure Platform.
budget "pearl" "paper" { bootstraps = 3808 }
budget "ruby" "paper" { bootstraps = 4414 }
budget "rv32" "PicoRV32 in the paper" { bootstraps = 10626 }

# Today's counts. Any edit to a core or to the optimizer moves them by a few gates, either way:
# pin them again in the same commit, and say why when they rise.
budget "pearl" "pinned" {
  bootstraps = 2385
  depth      = 39
}

budget "ruby" "pinned" {
  bootstraps = 2674
  depth      = 30
}

budget "rv32" "pinned" {
  bootstraps = 9289
  depth      = 68
}

# What an encrypted cycle really costs. The mapper's search moves these by a few percent after any edit, so they leave room for that.
budget "pearl" "encrypted" {
  cost   = 98
  rounds = 4
}

budget "ruby" "encrypted" {
  cost   = 150
  rounds = 5
}

budget "rv32" "encrypted" {
  cost   = 168
  rounds = 6
}
