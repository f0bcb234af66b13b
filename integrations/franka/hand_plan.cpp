// Turns a gripper's channel into the Hand's moves. The Hand takes no stream of widths, only one move at a time.
#include <algorithm>
#include <cmath>
#include <regex>
#include <sstream>

#include "hand.hpp"

namespace stt_franka {
namespace {

constexpr double kSamplePeriod = 0.01;  // [s]
constexpr double kLeastMove = 0.003;    // A smaller change of width is noise [m].
constexpr double kMoving = 0.05;        // The fingers move while the channel has this fraction of its top speed.
constexpr double kLongestHalt = 0.3;    // A shorter halt does not end a move: the Hand's states come about 15 times a second [s].
constexpr double kBegun = 0.1;          // The fraction of a move at which the Hand is started.
constexpr double kEnded = 0.9;          // The fraction at which the arm waits for it.

// A channel that stays within these is a width [m]. Any other is a command, as stt_controller_gripper takes it too.
constexpr double kLeastWidth = -0.002, kMostWidth = 0.3;

bool names(const std::string& name, const char* words) { return std::regex_search(name, std::regex(words, std::regex::icase)); }

double progress(const HandMove& move, double width) { return (width - move.from) / (move.to - move.from); }

std::vector<double> sampled(const stt_tube* tube, int channel) {
    std::vector<double> values, row(stt_tube_channels(tube));
    for (double time = 0; time < stt_tube_duration(tube) + kSamplePeriod; time += kSamplePeriod) {
        stt_tube_sample(tube, &time, 1, nullptr, nullptr, row.data());
        values.push_back(row[channel]);
    }
    return values;
}

std::vector<HandMove> moves_in(const std::vector<double>& widths) {
    double fastest = 0;
    for (std::size_t at = 1; at < widths.size(); at++) {
        fastest = std::max(fastest, std::abs(widths[at] - widths[at - 1]));
    }

    std::vector<HandMove> moves;
    double last_moved = 0;
    for (std::size_t at = 1; at < widths.size(); at++) {
        const double step = widths[at] - widths[at - 1], time = at * kSamplePeriod;
        if (std::abs(step) <= kMoving * fastest) {
            continue;
        }
        if (moves.empty() || time - last_moved > kLongestHalt || step * (moves.back().to - moves.back().from) < 0) {
            moves.push_back({widths[at - 1], widths[at], false, time});
        }
        moves.back().to = widths[at];
        last_moved = time;
    }
    const auto is_noise = [](const HandMove& move) { return std::abs(move.to - move.from) < kLeastMove; };
    moves.erase(std::remove_if(moves.begin(), moves.end(), is_noise), moves.end());

    // Fingers that close further later on have only been brought near their object.
    for (std::size_t at = 0; at < moves.size(); at++) {
        const bool closes_again = at + 1 < moves.size() && moves[at + 1].to < moves[at + 1].from;
        moves[at].grasps = moves[at].to < moves[at].from && !closes_again;
    }
    return moves;
}

}  // namespace

std::optional<HandPlan> HandPlan::of(const stt_tube* tube) {
    for (int channel = 0; channel < stt_tube_channels(tube); channel++) {
        HandPlan plan;
        plan.name_ = stt_tube_channel_name(tube, channel);
        if (!names(plan.name_, "grip|finger|hand|width")) {
            continue;
        }

        std::vector<double> widths = sampled(tube, channel);
        const double low = *std::min_element(widths.begin(), widths.end());
        const double high = *std::max_element(widths.begin(), widths.end());
        if (low > kLeastWidth && high < kMostWidth) {
            // One finger's joint goes half as far as the two do together.
            plan.scale_ = names(plan.name_, "finger") && high < kWidestOpening / 2 + kLeastMove ? 2 : 1;
        } else if (high > low) {
            // A command does not say which of its values closes, so it is taken to begin open.
            const double closed = widths[0] - low < high - widths[0] ? high : low;
            plan.scale_ = kWidestOpening / (low + high - 2 * closed);
            plan.offset_ = -plan.scale_ * closed;
        }
        std::transform(widths.begin(), widths.end(), widths.begin(), [&](double value) { return plan.width_of(value); });
        plan.moves_ = moves_in(widths);
        plan.channel_ = channel;
        plan.last_width_ = widths[0];
        plan.values_.resize(stt_tube_channels(tube));
        if (!plan.moves_.empty()) {
            return plan;
        }
    }
    return std::nullopt;
}

std::string HandPlan::describe() const {
    constexpr std::size_t kMostListed = 8;
    std::ostringstream text;
    text.precision(3);
    text << "The Hand follows '" << name_ << "'. It begins " << (moves_[0].to < moves_[0].from ? "open" : "closed");
    for (std::size_t at = 0; at < std::min(moves_.size(), kMostListed); at++) {
        const HandMove& move = moves_[at];
        text << (move.grasps ? ", grasps" : ", goes to " + std::to_string(std::lround(1000 * move.to)) + " mm");
        text << " at " << move.time << " s";
    }
    text << (moves_.size() > kMostListed ? ", and so on." : ".");
    return text.str();
}

void HandPlan::prepare(HandDriver& hand) const {
    const HandMove& first = moves_[0];
    const bool begins_closed = first.to > first.from;
    if (begins_closed ? !hand.grasps() : std::abs(hand.width() - first.from) > kLeastMove) {
        hand.start({hand.width(), first.from, begins_closed});
    }
    hand.wait();
}

void HandPlan::follow(stt_controller* controller, HandDriver& hand, double speed) {
    stt_controller_channel_values(controller, values_.data());
    const double width = width_of(values_[channel_]);

    // The moves come round again in a cycle. In any other tube the channel does not cross the first one's start again.
    const HandMove& next = moves_[due_ % moves_.size()];
    due_ += progress(next, last_width_) < kBegun && progress(next, width) >= kBegun ? 1 : 0;
    last_width_ = width;

    // A robot that is stopping keeps what it holds.
    if (started_ < due_ && stt_controller_stop_reason(controller) == STT_STOP_NONE) {
        started_ += hand.start(moves_[started_ % moves_.size()]) ? 1 : 0;
    }

    const bool busy = hand.busy();
    const bool lags = started_ < due_ || (busy && progress(moves_[(started_ - 1) % moves_.size()], width) >= kEnded);
    if (lags != paused_) {
        stt_controller_speed(controller, lags ? 0 : speed);
        paused_ = lags;
    }
    if (hand.failure() != nullptr) {
        stt_controller_stop(controller);
    } else if (!busy && started_ == due_) {
        missed_ |= stt_controller_gripper(controller, hand.width()) == STT_GRASP_MISSED;
    }
}

}  // namespace stt_franka
