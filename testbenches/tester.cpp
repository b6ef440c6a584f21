// Runs the tester in Verilator. Standard input and output are the two directions of its serial line,
// which has a bit every BIT_CLOCKS clocks. It ends when its input does.

#include "Vtester.h"

#include <csignal>
#include <poll.h>
#include <unistd.h>

// Bit times between two looks at an input that has nothing to give.
constexpr int IDLE_BITS = 16;

struct Bench {
    Vtester tester;
    // Clocks since the start bit of the byte that the tester is sending, or -1.
    int elapsed = -1;
    unsigned char received = 0;

    void clock() {
        tester.clk = 0;
        tester.eval();
        tester.clk = 1;
        tester.eval();
    }

    void listen() {
        if (elapsed < 0 && tester.uart_tx) return;
        if (++elapsed % BIT_CLOCKS != BIT_CLOCKS / 2) return;
        if (elapsed / BIT_CLOCKS < 9) {
            received = received >> 1 | tester.uart_tx << 7;
        } else {
            elapsed = -1;
            if (write(STDOUT_FILENO, &received, 1) != 1) _exit(1);
        }
    }

    // Drives the line with the low `count` bits, the lowest first.
    void send(unsigned bits, int count) {
        for (int time = 0; time < count * BIT_CLOCKS; time++) {
            tester.uart_rx = bits >> time / BIT_CLOCKS & 1;
            clock();
            listen();
        }
    }
};

int main() {
    // Ctrl-C is for the host, which then closes the input.
    std::signal(SIGINT, SIG_IGN);
    // Every register starts as noise, so that a missing reset shows.
    Verilated::randReset(2);
    Bench bench;
    bench.tester.uart_rx = 1;
    bench.tester.rst = 1;
    bench.clock();
    bench.tester.rst = 0;

    for (pollfd input{STDIN_FILENO, POLLIN, 0};;) {
        unsigned char byte;
        if (poll(&input, 1, 0) <= 0) bench.send(~0u, IDLE_BITS);
        else if (read(STDIN_FILENO, &byte, 1) == 1) bench.send(1 << 9 | byte << 1, 10);
        else return 0;
    }
}
