package rv32

import (
	"math/bits"

	"github.com/vsp/vsp/hdl"
)

// ports are the core's ports, beside its clock and reset. Addresses count words, and the memories answer within the cycle.
type ports struct {
	ROMAddr     hdl.Signal `out:"io_rom_addr"`
	ROMData     hdl.Signal `in:"io_rom_data" width:"32"`
	ROMLoadAddr hdl.Signal `out:"io_rom_loadAddr"`
	ROMLoadData hdl.Signal `in:"io_rom_loadData" width:"32"`

	RAMAddr        hdl.Signal `out:"io_ram_addr"`
	RAMReadData    hdl.Signal `in:"io_ram_readData" width:"32"`
	RAMWriteData   hdl.Signal `out:"io_ram_writeData" width:"32"`
	RAMWriteEnable hdl.Signal `out:"io_ram_writeEnable"`

	Finished  hdl.Signal     `out:"io_finishFlag"`
	Registers [32]hdl.Signal `out:"io_mainRegOut_x" width:"32"`
}

func declarePorts(c *hdl.Circuit, config Config) ports {
	c.Reset()
	wordAddress := func(size int) hdl.Signal { return hdl.Width(bits.TrailingZeros(uint(size / 4))) }
	rom := wordAddress(config.ROMSize)
	return hdl.Ports(c, ports{ROMAddr: rom, ROMLoadAddr: rom, RAMAddr: wordAddress(config.RAMSize)})
}

// addressWidth returns how many bits address a byte within the larger memory.
func (io ports) addressWidth() int { return max(io.ROMAddr.Width(), io.RAMAddr.Width()) + 2 }
