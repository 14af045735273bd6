#ifndef CIA_ODEINT_COUPLING_DETAIL_WITNESS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_WITNESS_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/detail/node_value.hpp>
#include <cia_odeint/detail/plain_vector.hpp>
#include <cia_odeint/detail/random.hpp>

#include <cstdint>
#include <functional>
#include <utility>

namespace cia_odeint::detail {

/// Notices when a callable no longer does what it did, as when a variable that it captures by
/// reference has changed.
class witness {
public:
    /// `digest()` sums up what the callable does now.
    witness(std::function<std::uint64_t()> digest, const char* complaint)
        : digest_(std::move(digest)), first_(digest_()), complaint_(complaint) {}

    /// For a fit. `probe(random)` calls the callable at a point that it draws.
    template <class Probe>
    explicit witness(Probe probe)
        : witness(
              [probe = std::move(probe)] {
                  random_stream random(1);
                  std::uint64_t digest = 0;
                  for (int point = 0; point < 16; ++point)
                      for (const double value : flatten<double>(probe(random)))
                          digest = mix_bits(digest + same_bits<std::uint64_t>(value));
                  return digest;
              },
              "a coupling's callable has changed since it was fitted. Capture its parameters by "
              "value, and fit again for each new value") {}

    void require_unchanged() const {
        if (digest_() != first_)
            fail<fit_error>(complaint_);
    }

private:
    std::function<std::uint64_t()> digest_;
    std::uint64_t first_;
    const char* complaint_;
};

} // namespace cia_odeint::detail

#endif
