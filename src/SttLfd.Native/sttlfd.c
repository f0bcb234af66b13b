/* The exported functions. They check the processor and their pointers before any managed code runs, because the runtime
 * would abort on a processor that it was not compiled for, and they keep the error text where reading it cannot fail. */
#include "guards.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#ifdef STT_NEEDS_X86_64_V3
#include <cpuid.h>
#endif

struct stt_controller {
    void *session;
    atomic_int stop;
};

/* The same order as Figure in Exports.cs. */
enum figure { AXES, DURATION, RATE, COMMAND, HARDWARE, CHANNELS, STOP_REASON, YIELDING, STOPPED, LEAD_IN };

int managed_open(const char *path, const void *data, size_t bytes, void **session, char *error, int size);
void managed_close(void *session);
int managed_reset(void *session, char *error, int size);
int managed_speed(void *session, double fraction);
int managed_signal(void *session);
int managed_waiting(void *session);
int managed_begin(void *session, const double *x, const double *v, char *error, int size);
int managed_supervise(void *session, double stale_after, double stop_beyond, char *error, int size);
int managed_step(void *session, double t, const double *x, const double *v, double *effort);
int managed_step_aged(void *session, double t, double age, const double *x, const double *v, double *effort);
int managed_avoid(void *session, int capacity, double clearance, double give_way, double patience, double stale_after, char *error, int size);
int managed_obstacles(void *session, const stt_obstacle *obstacles, int count);
int managed_object(void *session, const char *name, const double *pose, int count, char *error, int size);
int managed_is_fr3(void *session);
void managed_recorded_units(void *session, double *scale, double *offset);
int managed_gripper(void *session, double width);
int managed_wrench(void *session, const double *wrench, int frame);
int managed_needs_wrench(void *session);
int managed_check(void *session, char *error, int size);
const char *managed_objections(void *session);
int managed_end_after(void *session, double hold, char *error, int size);
int managed_state(void *session);
double managed_max_tube_error(void *session);
void managed_stop(void *session);
double managed_figure(void *session, int figure);
const char *managed_name(void *session, int is_channel, int index);
void managed_channel_values(void *session, double *values);
int managed_log(void *session, double *rows, int capacity);

_Thread_local char error_text[ERROR_SIZE];
static _Thread_local const char *error = "";

int fail(int status, const char *why) {
    error = why;
    return status;
}

static int no_controller(void) { return fail(STT_INVALID_INPUT, "The controller is null."); }

int checked(int status) { return status < 0 ? fail(status, error_text) : status; }

static int stepped(const stt_controller *c, int status) {
    if (__builtin_expect(status >= 0, 1)) {
        return status;
    }
    if (status == STT_INVALID_INPUT && managed_figure(c->session, STOP_REASON) == STT_STOP_NO_WRENCH) {
        return fail(status, "This controller needs a measured wrench. Call stt_controller_wrench before each step.");
    }
    return fail(status, status == STT_STALE_STATE
        ? "The state is stale: it is older than supervision allows, or supervision is off."
        : "The time or the state is not finite, or an array is null.");
}

static int processor_fits(void) {
#ifdef STT_NEEDS_X86_64_V3
    unsigned a, b, c, d, basic = bit_MOVBE | bit_F16C;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi")
        && __builtin_cpu_supports("bmi2") && __get_cpuid(1, &a, &b, &c, &d) && (c & basic) == basic
        && __get_cpuid(0x80000001, &a, &b, &c, &d) && (c & bit_LZCNT);
#else
    return 1;
#endif
}

int check_processor(void) {
    return processor_fits() ? 0 : fail(STT_INVALID_INPUT,
        "This libsttlfd needs a processor with AVX2 and FMA. Publish it with -p:IlcInstructionSet=base for this one.");
}

static void pass_stop_on(stt_controller *c) {
    if (__builtin_expect(atomic_load_explicit(&c->stop, memory_order_relaxed), 0)) {
        atomic_store(&c->stop, 0);
        managed_stop(c->session);
    }
}

static double figure(const stt_controller *c, enum figure which) { return c ? managed_figure(c->session, which) : no_controller(); }

static const char *name(const stt_controller *c, int is_channel, int index) {
    const char *found = c ? managed_name(c->session, is_channel, index) : NULL;
    if (!found) {
        error = "The controller is null, or the index is out of range.";
    }
    return found;
}

const char *stt_version(void) { return STT_VERSION_TEXT; }

const char *stt_last_error(void) { return error; }

static int open_controller(const char *path, const void *data, size_t size, stt_controller **out) {
    if (out) {
        *out = NULL;
    }
    if ((!path && !data) || !out) {
        return fail(STT_INVALID_INPUT, "The path or the data, or the place for the controller, is null.");
    }
    if (check_processor() < 0) {
        return STT_INVALID_INPUT;
    }
    stt_controller *c = calloc(1, sizeof *c);
    if (!c) {
        return fail(STT_INVALID_INPUT, "Out of memory.");
    }
    int status = checked(managed_open(path, data, size, &c->session, error_text, ERROR_SIZE));
    if (status < 0) {
        free(c);
        return status;
    }
    *out = c;
    return stt_controller_reset(c);
}

int stt_controller_open(const char *path, stt_controller **out) { return open_controller(path, NULL, 0, out); }

int stt_controller_open_memory(const void *data, size_t size, stt_controller **out) {
    return open_controller(NULL, data, size, out);
}

void stt_controller_close(stt_controller *c) {
    if (c) {
        managed_close(c->session);
        free(c);
    }
}

int stt_controller_reset(stt_controller *c) {
    if (!c) {
        return no_controller();
    }
    int status = checked(managed_reset(c->session, error_text, ERROR_SIZE));
    /* A refused step changes nothing, and leaves the way in at hand for the first real one. */
    managed_step(c->session, 0, NULL, NULL, NULL);
    atomic_store(&c->stop, 0);
    return status;
}

int stt_controller_begin(stt_controller *c, const double *x, const double *v) {
    if (!c) {
        return no_controller();
    }
    /* An earlier stop is ended by this call, but one that comes during it is kept. */
    pass_stop_on(c);
    return checked(managed_begin(c->session, x, v, error_text, ERROR_SIZE));
}

int stt_controller_check(stt_controller *c) {
    return c ? checked(managed_check(c->session, error_text, ERROR_SIZE)) : no_controller();
}

const char *stt_controller_objections(const stt_controller *c) {
    const char *found = c ? managed_objections(c->session) : NULL;
    if (!found) {
        error = "The controller is null, or the run that it has begun has not been checked.";
    }
    return found;
}

int stt_controller_step(stt_controller *c, double t, const double *x, const double *v, double *effort) {
    if (!c) {
        return no_controller();
    }
    pass_stop_on(c);
    return stepped(c, managed_step(c->session, t, x, v, effort));
}

int stt_controller_step_aged(stt_controller *c, double t, double age, const double *x, const double *v, double *effort) {
    if (!c) {
        return no_controller();
    }
    pass_stop_on(c);
    return stepped(c, managed_step_aged(c->session, t, age, x, v, effort));
}

int stt_controller_stop(stt_controller *c) {
    if (!c) {
        return no_controller();
    }
    atomic_store(&c->stop, 1);
    return 0;
}

int stt_controller_speed(stt_controller *c, double fraction) {
    if (!c) {
        return no_controller();
    }
    return managed_speed(c->session, fraction) ? 0
        : fail(STT_INVALID_INPUT, "The speed is a fraction from 0 to 1, such as 0.5 for 50 %. It has not changed.");
}

int stt_controller_signal(stt_controller *c) { return c ? managed_signal(c->session) : no_controller(); }

int stt_controller_waiting(const stt_controller *c) { return c ? managed_waiting(c->session) : no_controller(); }

int stt_controller_supervise(stt_controller *c, double stale_after, double stop_beyond) {
    return c ? checked(managed_supervise(c->session, stale_after, stop_beyond, error_text, ERROR_SIZE)) : no_controller();
}

int stt_controller_end_after(stt_controller *c, double hold) {
    return c ? checked(managed_end_after(c->session, hold, error_text, ERROR_SIZE)) : no_controller();
}

int stt_controller_state(const stt_controller *c) {
    if (!c) {
        return no_controller();
    }
    int state = managed_state(c->session);
    return state < 0 ? fail(state, "Only a supervised run has a state. Turn supervision on first.") : state;
}

double stt_controller_max_tube_error(const stt_controller *c) { return c ? managed_max_tube_error(c->session) : NAN; }

int stt_controller_avoid(stt_controller *c, int capacity, double clearance, double give_way, double patience, double stale_after) {
    return c ? checked(managed_avoid(c->session, capacity, clearance, give_way, patience, stale_after, error_text, ERROR_SIZE)) : no_controller();
}

int stt_controller_obstacles(stt_controller *c, const stt_obstacle *obstacles, int count) {
    if (!c) {
        return no_controller();
    }
    return managed_obstacles(c->session, obstacles, count) ? 0 : fail(STT_INVALID_INPUT,
        "An obstacle is null, not finite or of negative size, there are too many, or avoidance is off. The robot will stop.");
}

int stt_controller_object_at(stt_controller *c, const char *object, const double *pose, int count) {
    if (!c || !object || !pose) {
        return fail(STT_INVALID_INPUT, "The controller, the object's name or its pose is null.");
    }
    pass_stop_on(c);
    return checked(managed_object(c->session, object, pose, count, error_text, ERROR_SIZE));
}

int stt_controller_object(stt_controller *c, const char *object, const double pose[7]) {
    return stt_controller_object_at(c, object, pose, 7);
}

int stt_controller_is_fr3(const stt_controller *c) { return c ? managed_is_fr3(c->session) : 0; }

int stt_controller_recorded_units(const stt_controller *c, double *scale, double *offset) {
    if (!c || !scale || !offset) {
        return fail(STT_INVALID_INPUT, "The controller, the scales or the offsets are null.");
    }
    managed_recorded_units(c->session, scale, offset);
    return 0;
}

int stt_controller_gripper(stt_controller *c, double width) {
    if (!c) {
        return no_controller();
    }
    int grasp = managed_gripper(c->session, width);
    return grasp < 0 ? fail(grasp, "The gripper's width is not finite, or the tube has no gripper that grasps.") : grasp;
}

int stt_controller_wrench_in(stt_controller *c, const double wrench[6], int frame) {
    if (!c) {
        return no_controller();
    }
    return managed_wrench(c->session, wrench, frame) ? 0 : fail(STT_INVALID_INPUT,
        "The wrench is null or not finite, or its frame is unknown. A run that keeps or limits a force will stop.");
}

int stt_controller_wrench(stt_controller *c, const double wrench[6]) { return stt_controller_wrench_in(c, wrench, STT_FRAME_TUBE); }

int stt_controller_needs_wrench(const stt_controller *c) { return c ? managed_needs_wrench(c->session) : no_controller(); }

int stt_controller_yielding(const stt_controller *c) { return (int)figure(c, YIELDING); }

int stt_controller_stopped(const stt_controller *c) { return (int)figure(c, STOPPED); }

int stt_controller_axes(const stt_controller *c) { return (int)figure(c, AXES); }

double stt_controller_duration(const stt_controller *c) { return figure(c, DURATION); }

double stt_controller_lead_in(const stt_controller *c) { return figure(c, LEAD_IN); }

double stt_controller_rate(const stt_controller *c) { return figure(c, RATE); }

int stt_controller_command(const stt_controller *c) { return (int)figure(c, COMMAND); }

int stt_controller_hardware(const stt_controller *c) { return figure(c, HARDWARE) > 0; }

int stt_controller_channels(const stt_controller *c) { return (int)figure(c, CHANNELS); }

int stt_controller_stop_reason(const stt_controller *c) { return (int)figure(c, STOP_REASON); }

const char *stt_controller_axis_name(const stt_controller *c, int axis) { return name(c, 0, axis); }

const char *stt_controller_channel_name(const stt_controller *c, int channel) { return name(c, 1, channel); }

int stt_controller_channel_values(const stt_controller *c, double *values) {
    if (!c || !values) {
        return fail(STT_INVALID_INPUT, "The controller or the array is null.");
    }
    managed_channel_values(c->session, values);
    return 0;
}

int stt_controller_log(const stt_controller *c, double *rows, int capacity) {
    if (!c || !rows || capacity < 0) {
        return fail(STT_INVALID_INPUT, "The controller or the array is null, or the capacity is negative.");
    }
    return managed_log(c->session, rows, capacity);
}
