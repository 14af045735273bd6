#ifndef CIA_ODEINT_EXPRESSION_DETAIL_TRACING_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_TRACING_HPP

#include <cia_odeint/expression/detail/graph.hpp>
#include <cia_odeint/expression/vectorised.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

class graph_recorder final : public recorder {
public:
    explicit graph_recorder(graph& g) : g_(g) {}

    value constant(double number) override { return g_.constant(number); }
    value apply(operation op, value a, value b, value c) override {
        return g_.make(op, static_cast<expression>(a), static_cast<expression>(b),
                       static_cast<expression>(c));
    }

    value parameter(const void* /*vector*/, std::string_view /*bytes*/, std::size_t size,
                    function_ref<double(std::size_t)> entry) override {
        std::vector<double> values(size);
        for (std::size_t node = 0; node < size; ++node)
            values[node] = entry(node);
        for (const node_input& known : g_.inputs)
            if (known.values() != nullptr && *known.values() == values)
                return g_.input(known);
        return g_.input(values);
    }

private:
    graph& g_;
};

/// The results of a callable, for these arguments.
inline std::vector<expression> record(graph& g, const traced_function& f,
                                      const std::vector<expression>& arguments) {
    graph_recorder tape(g);
    std::vector<math::symbol> given;
    given.reserve(arguments.size());
    for (const expression one : arguments)
        given.emplace_back(tape, one);
    std::vector<math::symbol> results(f.results);
    f.call(tape, given.data(), results.data());
    std::vector<expression> roots;
    roots.reserve(results.size());
    for (const math::symbol& one : results)
        roots.push_back(static_cast<expression>(one.on(tape)));
    return roots;
}

/// Keeps only a hash of each result, which takes a nanosecond for an operation.
class digest_recorder final : public recorder {
public:
    value constant(double number) override { return mix_bits(same_bits<value>(number)); }
    value apply(operation op, value a, value b, value c) override {
        return mix_bits(a + 3 * b + 5 * c + static_cast<value>(op) * golden_gamma);
    }

    value parameter(const void* vector, std::string_view bytes, std::size_t size,
                    function_ref<double(std::size_t)> /*entry*/) override {
        const std::less<const void*> before;
        const bool is_captured =
            !before(vector, callable) && before(vector, callable + callable_size);
        return is_captured ? size : checksum(bytes);
    }

private:
    /// Fletcher's two sums, in eight lanes, so that it runs as fast as memory is read.
    static value checksum(std::string_view bytes) {
        std::array<value, 8> words{};
        std::array<value, 8> sums{};
        std::array<value, 8> moments{};
        for (; bytes.size() >= sizeof words; bytes.remove_prefix(sizeof words))
            for (std::size_t k = 0; k < words.size(); ++k) {
                std::memcpy(&words[k], &bytes[k * sizeof(value)], sizeof(value));
                sums[k] += words[k] ^ (words[k] >> 32U); // Or two changes of sign would cancel.
                moments[k] += sums[k];
            }
        value digest = std::hash<std::string_view>()(bytes);
        for (std::size_t k = 0; k < words.size(); ++k)
            digest = mix_bits(mix_bits(digest + sums[k]) + moments[k]);
        return digest;
    }
};

inline std::uint64_t digest_of(const traced_function& f) {
    thread_local std::vector<math::symbol> symbols;
    symbols.resize(f.arguments + f.results);
    digest_recorder tape;
    for (std::size_t k = 0; k < f.arguments; ++k)
        symbols[k] = {tape, random_bits(1, k)};
    f.call(tape, symbols.data(), symbols.data() + f.arguments);
    std::uint64_t digest = 0;
    for (std::size_t k = 0; k < f.results; ++k)
        digest = mix_bits(digest + symbols[f.arguments + k].on(tape));
    return digest;
}

inline constexpr const char* changed_callable =
    "a vectorised callable has changed since it was first called. Capture its parameters by value, "
    "and make a new system for each new value";

} // namespace cia_odeint::detail

#endif
