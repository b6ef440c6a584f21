// Two endpoints follow a line whose noise rises and falls, by changing mode through their registers. It prints PASS or FAIL.
//
// The line is alike both ways, so each end chooses the mode that it sends from the errors that it receives.
// Arguments: the noiseless level, the least and the greatest noise as shares of it, the blocks in which the noise goes
// from one to the other, the clocks of the line for a block, and then for each mode from 1 on the line BER that it can bear.

#include <set>

#include "ends.h"
#include "staircase_endpoint.h"

namespace {

// The blocks over which the line's BER is measured.
constexpr uint32_t MEASURED_BLOCKS = 8;

// The software of one end. It knows its endpoint only through the bus.
class Processor {
  public:
    Processor(Link& link, End& end, const std::vector<double>& bearable_ber)
        : link(link), end(end), bearable_ber(bearable_ber) {}

    uint32_t read(uint32_t address) {
        Vendpoint& top = end.top;
        top.s_axil_araddr = address;
        top.s_axil_arvalid = top.s_axil_rready = 1;
        pass(top.s_axil_arready);
        top.s_axil_arvalid = 0;
        pass(top.s_axil_rvalid);
        return top.s_axil_rdata;
    }

    void write(uint32_t address, uint32_t value) {
        Vendpoint& top = end.top;
        top.s_axil_awaddr = address;
        top.s_axil_wdata = value;
        top.s_axil_wstrb = 0xf;
        top.s_axil_awvalid = top.s_axil_wvalid = top.s_axil_bready = 1;
        pass(top.s_axil_awready);
        top.s_axil_awvalid = top.s_axil_wvalid = 0;
        pass(top.s_axil_bvalid);
    }

    uint32_t received_mode() {
        return (read(STAIRCASE_ENDPOINT_STATUS) & STAIRCASE_ENDPOINT_STATUS_RX_MODE_MASK) >> STAIRCASE_ENDPOINT_STATUS_RX_MODE_SHIFT;
    }

    // Sends in the fastest mode that bears the line's BER.
    void follow() {
        received_modes.insert(received_mode());
        const staircase_endpoint_counters now = staircase_endpoint_read_counters(&bus);
        if (now.blocks - before.blocks < MEASURED_BLOCKS) return;
        const double ber = staircase_endpoint_line_ber(&before, &now);
        before = now;
        uint32_t best = 0;
        while (ber >= 0 && best < bearable_ber.size() && ber <= bearable_ber[best]) best += 1;
        if (best == mode) return;
        write(STAIRCASE_ENDPOINT_MODE, mode = best);
        changes += 1;
    }

    uint32_t mode = 0, changes = 0;
    std::set<uint32_t> received_modes;

  private:
    Link& link;
    End& end;
    const std::vector<double> bearable_ber;
    staircase_endpoint_counters before{};
    const staircase_endpoint_bus bus{
        [](void* self, uint32_t address) { return static_cast<Processor*>(self)->read(address); },
        [](void* self, uint32_t address, uint32_t value) { static_cast<Processor*>(self)->write(address, value); }, this};

    // Runs to just after the edge of clk at which a handshake is high.
    void pass(const CData& handshake) {
        link.run_until([&] { return handshake; }, 100 * end.clock.period_ns, "the bus does not answer");
        for (const double edge_ns = end.clock.next_edge_ns; end.clock.next_edge_ns == edge_ns;) link.step();
    }
};

class Test {
  public:
    Test(Link& link, double block_ns, const std::vector<double>& bearable_ber)
        : link(link), a(link, link.a, bearable_ber), b(link, link.b, bearable_ber), block_ns(block_ns),
          modes(bearable_ber.size() + 1) {}

    void come_up() {
        link.a.source_duty = link.b.source_duty = 0;
        link.a.longest_packet = link.b.longest_packet = 300;
        link.run_for(block_ns);
        link.run_until([&] { return link.a.top.link_up && link.b.top.link_up; }, 400 * block_ns, "the link does not come up");
        link.a.source_duty = link.b.source_duty = 1;
    }

    // Moves the noise evenly to `sigma`, and holds it there a while. Both ends must then send in `mode`.
    void sweep(double sigma, int blocks, uint32_t mode) {
        const double step = (sigma - link.a_to_b.sigma) / blocks;
        for (int block = 0; block < blocks + 4 * int{MEASURED_BLOCKS}; block++) {
            if (block < blocks) link.b_to_a.sigma = link.a_to_b.sigma += step;
            link.run_for(block_ns);
            a.follow();
            b.follow();
        }
        std::printf("at a noise of %.3f they send in modes %u and %u\n", sigma, a.mode, b.mode);
        if (a.mode != mode || b.mode != mode) fail("the ends do not follow the line");
    }

    void ask_for_no_mode() {
        if (a.read(STAIRCASE_ENDPOINT_EVENTS) & STAIRCASE_ENDPOINT_EVENTS_MODE_ERROR) fail("a good mode is flagged");
        a.write(STAIRCASE_ENDPOINT_MODE, modes + 1);
        link.run_for(30 * block_ns);
        if (!(a.read(STAIRCASE_ENDPOINT_EVENTS) & STAIRCASE_ENDPOINT_EVENTS_MODE_ERROR)) fail("a bad mode is not flagged");
        if (b.received_mode() != 0) fail("a bad mode does not count as 0");
    }

    // A new mode for nearly every block, at any moment.
    void change_at_random(int blocks) {
        for (int block = 0; block < blocks; block++) {
            link.run_for(block_ns * (link.a.random() % 200) / 100);
            for (Processor* processor : {&a, &b}) processor->write(STAIRCASE_ENDPOINT_MODE, link.a.random() % modes);
        }
    }

    void account() {
        link.a.source_duty = link.b.source_duty = 0.2;
        link.run_for(30 * block_ns);
        for (auto [end, processor] : {std::pair{&link.a, &a}, {&link.b, &b}}) {
            std::printf("%lu packets came through %u changes that followed the line; %lu lost, and %u of %u blocks failed\n",
                        end->sent.received, processor->changes, end->sent.lost, end->peer->top.failed_blocks,
                        end->peer->top.blocks);
            if (end->sent.lost > 0 || end->peer->top.failed_blocks > 0 || end->sent.under_way.size() > 100) fail("data was lost");
            if (processor->received_modes.size() != modes) fail("a mode was never received");
        }
    }

  private:
    Link& link;
    Processor a, b;
    const double block_ns;
    const uint32_t modes;
};

}  // namespace

int main(int argc, char** argv) {
    if (argc < 7) fail("it takes six arguments or more");
    std::vector<double> numbers;
    for (int index = 1; index < argc; index++) numbers.push_back(std::atof(argv[index]));
    const double level = numbers[0], least_sigma = numbers[1], most_sigma = numbers[2];
    const int blocks = numbers[3];
    const std::vector<double> bearable_ber(numbers.begin() + 5, numbers.end());
    VerilatedContext context;
    context.randReset(2);
    context.randSeed(1);
    Link link(&context, level, least_sigma);
    Test test(link, numbers[4] * 1e3 / LINE_MHZ, bearable_ber);
    test.come_up();
    for (int round = 0; round < 2; round++) {
        test.sweep(most_sigma, blocks, 0);
        test.sweep(least_sigma, blocks, bearable_ber.size());
    }
    test.ask_for_no_mode();
    test.change_at_random(blocks);
    test.account();
    std::puts("PASS");
}
