#ifndef CIA_ODEINT_DETAIL_WEIGHT_SIGNS_HPP
#define CIA_ODEINT_DETAIL_WEIGHT_SIGNS_HPP

namespace cia_odeint::detail {

/// The signs of the weights with which a plan adds whole sets of senders. An entry of the opposite
/// sign may take one of those senders back.
struct weight_signs {
    bool positive = false;
    bool negative = false;

    void add(double weight) {
        positive = positive || weight > 0;
        negative = negative || weight < 0;
    }

    void add(weight_signs other) {
        positive = positive || other.positive;
        negative = negative || other.negative;
    }

    bool any() const { return positive || negative; }

    /// No jump depends on the weight, since the signs in a list of links follow no pattern.
    bool opposes(double weight) const {
        const double sign = (positive ? 1 : 0) - (negative ? 1 : 0);
        return weight * sign < (positive && negative ? 1 : 0);
    }
};

} // namespace cia_odeint::detail

#endif
