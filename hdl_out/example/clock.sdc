# 125 MHz, from hardware.clock_mhz. It reads as SDC and as XDC.
# Each core has one clock, and no false or multi-cycle paths.
create_clock -name clk -period 8.000 [get_ports clk]
