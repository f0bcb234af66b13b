// A robot under ros2_control, as its driver starts it. Written from ros2_control, ros2_controllers, franka_ros2 and UR's driver.
//
//   fast_dds_peer stack=franka|ur|mecanum [config=F.yaml] [KEY=VALUE...]
//
// Each forward controller in the file is configured. It subscribes, with best effort, whether or not it is active, and keeps its
// last command for ever. A UR loads them inactive at once; a Franka when they are spawned. The manager lists them on request.
//   release=humble|jazzy   the layout of that list      rmw=cyclone   with that middleware's header      manager=0   no list
//   active=NAME   the controller that is active at first      rate=HZ      lag=S   of a servo
//   remapped=NAME   the controller that listens on /arm, and not under its own name
//   weight=NM   an effort on joint 2 that nothing carries      reference_timeout=S   of the mecanum controller
//   frozen=N, renamed=N   from N periods after the first command, or with -1 from the start: the same values under fresh stamps,
//   or other joints' names
// A Franka's states come on /franka/joint_states, and a second process copies them to /joint_states at 30 Hz.
// Standard input takes the lines `ros2 control switch_controllers ...`, `ros2 run controller_manager spawner ...` and `guide`,
// on which a hand moves the arm. It answers each with `done`. From the first command on it prints each state and command.
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <functional>
#include <iterator>
#include <random>
#include <regex>
#include <sstream>

#include "peer.hpp"

namespace {

using namespace controller_manager_msgs::srv::dds_;
using namespace rcl_interfaces::srv::dds_;
using Names = std::vector<std::string>;
using Values = std::vector<double>;

struct Controller {
    std::string name, type, kind;
    Names joints;
    bool active = false;
    DataReader* commands = nullptr;
    Values command;

    bool moves() const { return kind == "effort" || kind == "velocity" || kind == "position"; }
};

std::vector<Controller> loaded, spare;
std::vector<std::function<void()>> services;

bool is(const char* stack) { return settings["stack"] == stack; }

Names words_of(const std::string& text) {
    std::istringstream stream(std::regex_replace(text, std::regex(","), " "));
    return {std::istream_iterator<std::string>(stream), {}};
}

void print(const char* kind, double stamp, const Values& values) {
    std::printf("%s,%.6f,%.9f", kind, now(), stamp);
    for (const double value : values) {
        std::printf(",%.9g", value);
    }
    std::puts("");
}

// The forward controllers that have both a type for the manager and parameters of their own.
std::vector<Controller> configured(const std::string& path) {
    std::ifstream file(path);
    const std::string text{std::istreambuf_iterator<char>(file), {}};
    const std::regex own(R"((\w+):\s+ros__parameters:\s+interface_name: (\w+)\s+joints: \[(.*)\])");
    std::vector<Controller> found;
    for (std::sregex_iterator match(text.begin(), text.end(), own), end; match != end; ++match) {
        if (std::smatch type; std::regex_search(text, type, std::regex(match->str(1) + R"(:\s+type: (\S+))"))) {
            found.push_back({match->str(1), type.str(1), match->str(2), words_of(match->str(3))});
        }
    }
    return found;
}

void load(Controller controller) {
    const std::string name = controller.name == settings["remapped"] ? "/arm" : "/" + controller.name + "/commands";
    controller.commands = listen(topic<Float64MultiArray_PubSubType>(name), false);
    loaded.push_back(controller);
}

void switch_to(const std::string& name, bool active) {
    const auto found = std::find_if(loaded.begin(), loaded.end(), [&](auto& one) { return one.name == name; });
    const bool claimed = std::any_of(loaded.begin(), loaded.end(), [](auto& one) { return one.active && one.moves(); });
    if (found == loaded.end() || (active && claimed)) {
        std::printf("could not switch %s\n", name.c_str());
        return;
    }
    found->active = active;
    found->command.clear();
}

void obey_ros2(const Names& words) {
    const auto has = [&](const std::string& word) { return std::count(words.begin(), words.end(), word) > 0; };
    for (const Controller& controller : has("spawner") ? spare : std::vector<Controller>{}) {
        if (has(controller.name)) {
            load(controller);
            switch_to(controller.name, !has("--inactive"));
        }
    }
    for (const std::string option : {"--deactivate", "--activate"}) {
        auto word = std::find(words.begin(), words.end(), option);
        while (word != words.end() && ++word != words.end() && word->front() != '-') {
            switch_to(*word, option == "--activate");
        }
    }
}

template <class RequestType, class ReplyType>
void serve(const std::string& name, const std::string& type,
           std::function<void(typename RequestType::type&, typename ReplyType::type&)> answer, const std::string& id = "") {
    DataReader* requests = listen(dds_topic<RequestType>("rq" + name + "Request", type + "_Request_"), true, id);
    DataWriter* replies = speak(dds_topic<ReplyType>("rr" + name + "Reply", type + "_Response_"));
    services.push_back([=] {
        drain<typename RequestType::type>(requests, [&](auto& request, double) {
            typename ReplyType::type reply;
            answer(request, reply);
            replies->write(&reply);
        });
    });
}

template <class Request, class Reply>
void list(Request&, Reply& reply) {
    for (const Controller& controller : loaded) {
        auto& state = reply.controller().emplace_back();
        state.name(controller.name);
        state.state(controller.active ? "active" : "inactive");
        state.type(controller.type);
        for (const std::string& joint : controller.joints) {
            state.required_command_interfaces().push_back(joint + "/" + controller.kind);
        }
        state.claimed_interfaces(controller.active ? state.required_command_interfaces() : Names{});
    }
}

void serve_list() {
    const std::string name = "/controller_manager/list_controllers", type = "controller_manager_msgs::srv::dds_::ListControllers";
    if (settings["rmw"] == "cyclone") {
        serve<CycloneEmptyPubSubType, CycloneJazzyListPubSubType>(name, type, [](auto& request, auto& reply) {
            reply.client(request.client());
            reply.number(request.number());
            list(request, reply);
        }, "serviceid= 1.10.0.1;");
    } else if (settings["release"] == "humble") {
        serve<EmptyPubSubType, HumbleListPubSubType>(name, type, list<Empty, HumbleList>);
    } else {
        serve<EmptyPubSubType, JazzyListPubSubType>(name, type, list<Empty, JazzyList>);
    }
}

// A base that only stands, for what is asked of its controller before a run.
[[noreturn]] void stand() {
    loaded.push_back({"base", "mecanum_drive_controller/MecanumDriveController", "velocity", {"left", "right"}});
    loaded.back().active = settings["active"] == "base";
    listen(topic<TwistStamped_PubSubType>("/cmd_vel"), false);
    serve<GetParameters_Request_PubSubType, GetParameters_Response_PubSubType>(
        "/base/get_parameters", "rcl_interfaces::srv::dds_::GetParameters", [](auto& request, auto& reply) {
            auto& value = reply.values().emplace_back();
            value.type(request.names() == Names{"reference_timeout"} ? 3 : 0);
            value.double_value(number("reference_timeout"));
        });
    DataWriter* states = speak(topic<Odometry_PubSubType>("/odom"));
    for (int step = 0; step < 300 * 50; step++, sleep_for(0.02)) {
        Odometry_ odometry;
        odometry.header(header_at(0.02 * step, "odom"));
        odometry.pose().pose().orientation().w(1);
        states->write(&odometry);
        std::for_each(services.begin(), services.end(), [](auto& service) { service(); });
    }
    std::_Exit(0);
}

// Joints that do not feel one another. Under efforts each is a mass with viscous friction, and else a servo with a lag.
struct Arm {
    Names names;
    Values rest, inertia, position = rest, velocity = Values(rest.size());

    void follow(const Controller* controller, double period) {
        const bool commanded = controller != nullptr && !controller->command.empty();
        for (std::size_t place = 0; place < names.size(); place++) {
            const std::size_t joint = commanded ? index_of(controller->joints.at(place)) : place;
            const double command = commanded ? controller->command.at(place) : 0, lag = number("lag");
            if (!commanded) {
                velocity[joint] = 0;
            } else if (controller->kind == "effort") {
                velocity[joint] += period * (command - (joint == 1 ? number("weight") : 0) - velocity[joint]) / inertia[joint];
            } else if (controller->kind == "velocity") {
                velocity[joint] += (1 - std::exp(-period / lag)) * (command - velocity[joint]);
            } else {
                velocity[joint] = (1 - std::exp(-period / lag)) * (command - position[joint]) / period;
            }
            position[joint] += period * velocity[joint];
        }
    }

    // There and back in 2 s.
    void be_guided(double time, double size) {
        for (std::size_t joint = 0; joint < names.size(); joint++) {
            const double reach = size * (0.05 + 0.01 * joint);
            position[joint] = rest[joint] + size - 1 + reach * std::pow(std::sin(M_PI * time / 2), 4);
        }
    }

    std::size_t index_of(const std::string& name) const { return std::find(names.begin(), names.end(), name) - names.begin(); }

    // The broadcaster's order is not the controllers'.
    JointState_ state(std::mt19937& random) const {
        JointState_ state;
        state.name(names);
        std::rotate(state.name().begin(), state.name().begin() + 1, state.name().end());
        for (const std::string& name : state.name()) {
            state.position().push_back(position[index_of(name)] + std::normal_distribution<>(0, 2e-6)(random));
            state.velocity().push_back(velocity[index_of(name)] + std::normal_distribution<>(0, 5e-4)(random));
        }
        return state;
    }
};

// As joint_state_publisher: the last values heard, under the time of now.
class Copier {
public:
    Copier() {
        const std::string type = "rcl_interfaces::srv::dds_::GetParameters_Request_";
        listen(dds_topic<GetParameters_Request_PubSubType>("rq/joint_state_publisher/get_parametersRequest", type, own_));
    }

    void copy(double time) {
        drain<JointState_>(source_, [&](auto& state, double) { last_ = state; });
        if (time >= due_) {
            due_ += 1.0 / 30;
            last_.header(header_at(time, ""));
            copies_->write(&last_);
        }
    }

private:
    DomainParticipant* own_ = join();
    DataReader* source_ = listen(topic<JointState_PubSubType>("/franka/joint_states", own_), false);
    DataWriter* copies_ = speak(topic<JointState_PubSubType>("/joint_states", own_));
    JointState_ last_;
    double due_ = 0;
};

std::string line_typed() {
    std::string line;
    pollfd input{0, POLLIN, 0};
    for (char letter; (!line.empty() || poll(&input, 1, 0) > 0) && read(0, &letter, 1) == 1 && letter != '\n';) {
        line += letter;
    }
    return line;
}

Arm arm_of_stack() {
    if (is("franka")) {
        return {words_of("fr3_joint1 fr3_joint2 fr3_joint3 fr3_joint4 fr3_joint5 fr3_joint6 fr3_joint7"),
                {0, -0.4, 0, -2.2, 0, 1.9, 0.8}, {1.2, 1.8, 1.4, 1.1, 0.12, 0.12, 0.08}};
    }
    return {words_of("shoulder_pan_joint shoulder_lift_joint elbow_joint wrist_1_joint wrist_2_joint wrist_3_joint"),
            {0, -1.5, 1.2, -1.2, -1.5, 0}, {2.5, 4, 1.8, 1.2, 1.2, 1}};
}

}  // namespace

void run_stack() {
    if (number("manager", 1) != 0) {
        serve_list();
    }
    loaded.push_back({"joint_state_broadcaster", "joint_state_broadcaster/JointStateBroadcaster", "", {}, true});
    if (is("mecanum")) {
        stand();
    }

    Arm arm = arm_of_stack();
    spare = configured(settings["config"]);
    if (is("ur")) {
        std::for_each(spare.begin(), spare.end(), load);
        loaded.push_back({"io_and_status_controller", "ur_controllers/GPIOController", "io_async_success", {"gpio"}, true});
        loaded.push_back({"scaled_joint_trajectory_controller", "ur_controllers/ScaledJointTrajectoryController", "position",
                          arm.names});
        switch_to(settings.count("active") ? settings["active"] : loaded.back().name, true);
    } else if (settings.count("active")) {
        obey_ros2({"spawner", settings["active"]});
    }

    DataWriter* states = speak(topic<JointState_PubSubType>(is("franka") ? "/franka/joint_states" : "/joint_states"), 5000);
    DataReader* status = listen(topic<DiagnosticArray_PubSubType>("/stt/status"));
    const auto copier = is("franka") ? std::make_unique<Copier>() : nullptr;
    const double period = 1 / number("rate");
    std::mt19937 random(1);
    JointState_ state = arm.state(random);
    long commanded = -1, unanswered = -1, guided = -1, takes = 0;
    const auto hear = [&] {
        bool driven = false;
        for (Controller& controller : loaded) {
            if (controller.commands != nullptr) {
                drain<Float64MultiArray_>(controller.commands, [&](auto& message, double) {
                    controller.command = controller.active ? message.data() : Values{};
                    commanded = std::max(commanded, 0L), unanswered = 0;
                    print("command", 0, message.data());
                });
                driven |= has_publisher(controller.commands);
            }
        }
        drain<DiagnosticArray_>(status, print_status);
        std::for_each(services.begin(), services.end(), [](auto& service) { service(); });
        unanswered = driven ? unanswered : -1;
        std::fflush(stdout);
    };

    // Its clock waits for a controller that is overdue, as the plain peer's does.
    std::puts("done");
    for (long step = 0; step * period < 300; step++, commanded += commanded >= 0, unanswered += unanswered >= 0) {
        const double begun = now(), time = step * period;
        if (const std::string line = line_typed(); line == "guide") {
            guided = step, takes++;
        } else if (!line.empty()) {
            obey_ros2(words_of(line));
            std::puts("done");
        }

        const auto active = std::find_if(loaded.begin(), loaded.end(), [](auto& one) { return one.active && one.commands; });
        arm.follow(active == loaded.end() ? nullptr : &*active, period);
        if (guided >= 0) {
            arm.be_guided((step - guided) * period, 1 + 0.02 * (takes % 3 - 1));
            if ((step - guided) * period >= 2) {
                guided = -1;
                std::puts("done");
            }
        }

        state = commanded >= number("frozen", 1e18) ? state : arm.state(random);
        state.header(header_at(time, ""));
        for (std::string& name : state.name()) {
            name = commanded >= number("renamed", 1e18) ? "other_" + name : name;
        }
        states->write(&state);
        if (copier) {
            copier->copy(time);
        }
        if (commanded >= 0) {
            print("state", 1000 + time, arm.position);
        }
        sleep_for(std::min(period, begun + period - now()));
        for (hear(); unanswered >= 4; hear()) {
            sleep_for(1e-4);
        }
    }
    std::_Exit(0);
}
