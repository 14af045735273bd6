// A libFuzzer target: a text may be refused with model_error, and a model must run.
// doc/architecture.md says how to run it.
#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/text/model_instance.hpp>

#include <boost/numeric/odeint/stepper/euler.hpp>

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const cia_odeint::network network = cia_odeint::complete_network(5);
    try {
        const cia_odeint::model_instance run(
            cia_odeint::text_model(std::string(data, data + size)), network,
            {1, 0, cia_odeint::summation::automatic, [](std::size_t, std::size_t) { return 1.0; }});
        const auto x = run.initial_state();
        auto result = x;
        if (run.drift().has_delays()) {
            using euler = boost::numeric::odeint::euler<decltype(result)>;
            auto stepper = cia_odeint::with_delays(euler(), {0, nullptr, false, 1e5});
            for (const double t : {0.0, 0.5})
                stepper.do_step(run.drift(), result, t, 0.5);
            return 0;
        }
        run.drift()(x, result, 0.5);
        run.drift().jacobian_times(x, x, result, 0.5);
        run.noise().amplitudes(x, result, 0.5);
        run.resets()(x, result, 0.5);
        run.observe(x, 0.5);
    } catch (const cia_odeint::model_error&) {
        return 0;
    } catch (const cia_odeint::non_finite_error&) { // A step has gone to infinity or NaN.
        return 0;
    } catch (const std::invalid_argument& error) { // A link's delay is known only with the link.
        if (std::string(error.what()).find("delay") == std::string::npos)
            throw;
    }
    return 0;
}
