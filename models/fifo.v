// The occupancy counter of a four-entry FIFO. It is wrong when a push meets a pop while it is empty.
// Teaches: from Verilog, through Yosys, to a waveform. See docs/guides/verilog.md.
module fifo (input clk, input push, input pop);
  reg [1:0] head = 0, tail = 0;
  reg [2:0] level = 0;

  wire put = push && level != 4;
  wire take = pop && level != 0;

  always @(posedge clk) begin
    if (put) tail <= tail + 1;
    if (take) head <= head + 1;
`ifdef FIXED
    level <= level + put - take;
`else
    if (put && !pop) level <= level + 1;
    if (take && !put) level <= level - 1;
`endif
  end

  always @* begin
    agree: assert (tail - head == level[1:0]);
    assert (level <= 4);
    fills: cover (level == 4);
  end

`ifdef LIVE
  assume property (s_eventually pop);
  drains: assert property (s_eventually level == 0);
`endif
endmodule
