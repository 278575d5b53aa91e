# Copies a ROM to a RAM, at the addresses that a counter visits.
variable "words" {
  description = "of the RAM"
  default     = 4
}

variable "gates" { default = true }
variable "source" { default = "counter" }
variable "top_bit" { default = log2(var.words) - 1 }

netlist "counter" {
  path = "${var.source}.json"
}

rom "table" {
  address_width = 3
  width         = 5
  gates         = var.gates && var.words > 0
}

ram "log" {
  address_width = var.top_bit + 1
  width         = var.gates ? 5 : (2 * 5) / 2
}

wires = {
  "counter/reset" = "@reset"
  "counter/step"  = "@control[0:1]"
  "table/addr"    = "counter/count"
  "log/addr"      = "counter/count[0:${var.top_bit}]"
  "log/wdata"     = "table/rdata"
  "log/wren"      = "@control[2]"
  "@before"       = "log/rdata"
  "@count"        = "counter/count"
}

unused = ["@control[3:7]"]
