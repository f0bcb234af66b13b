/* Jobs. A pointer to one is the managed side's handle. */
#include "guards.h"
#include "sttlfd-full.h"

/* The same order as Answer in JobExports.cs. */
enum answer { STATE, RESULT, REPORT, OUTPUT, VALUES };

int managed_commands(const char **table, char *error, int size);
void managed_use_python_names(void);
int managed_main(int count, const char *const *words);
int managed_job_open(stt_job **job, char *error, int size);
void managed_job_close(stt_job *job);
int managed_job_file(stt_job *job, const char *name, const void *data, size_t bytes, char *error, int size);
int managed_job_array(
    stt_job *job, const char *name, const char *signal, const double *values, const size_t *shape, int dimensions,
    const char *const *axes, char *error, int size);
int managed_job_demonstration(stt_job *job, const char *name, const stt_job *from, int index, char *error, int size);
int managed_job_keep(stt_job *job, const char *name, char *error, int size);
int managed_job_plant(stt_job *job, stt_plant plant, void *user, char *error, int size);
int managed_job_start(stt_job *job, int count, const char *const *words, char *error, int size);
int managed_job_wait(stt_job *job, double seconds, char *error, int size);
int managed_job_cancel(stt_job *job, char *error, int size);
int managed_job_tube(const stt_job *job, const char *name, stt_tube **tube, char *error, int size);
int managed_job_answer(
    stt_job *job, int which, const char *name, const void **data, size_t *rows, size_t *columns, char *error, int size);

static int missing(void) { return fail(STT_INVALID_INPUT, "The job or another pointer is null, or a count is negative."); }

static int all_there(int count, const char *const *words) {
    for (int at = 0; at < count; at++) {
        if (!words || !words[at]) {
            return 0;
        }
    }
    return count >= 0;
}

static const void *answer(stt_job *job, enum answer which, const char *name, size_t *rows, size_t *columns) {
    const void *data = NULL;
    if (!job || !name || !rows || !columns) {
        missing();
    } else {
        checked(managed_job_answer(job, which, name, &data, rows, columns, error_text, ERROR_SIZE));
    }
    return data;
}

static const char *text(stt_job *job, enum answer which) {
    size_t unused;
    return answer(job, which, "", &unused, &unused);
}

const char *stt_commands(void) {
    const char *table = NULL;
    if (check_processor() == 0) {
        checked(managed_commands(&table, error_text, ERROR_SIZE));
    }
    return table;
}

int stt_use_python_names(void) {
    if (check_processor() < 0) {
        return STT_INVALID_INPUT;
    }
    managed_use_python_names();
    return 0;
}

int stt_main(int count, const char *const *words) {
    if (!all_there(count, words)) {
        return missing();
    }
    return check_processor() < 0 ? STT_INVALID_INPUT : managed_main(count, words);
}

int stt_job_open(stt_job **out) {
    if (!out) {
        return missing();
    }
    *out = NULL;
    return check_processor() < 0 ? STT_INVALID_INPUT : checked(managed_job_open(out, error_text, ERROR_SIZE));
}

void stt_job_close(stt_job *job) {
    if (job) {
        managed_job_close(job);
    }
}

int stt_job_file(stt_job *job, const char *name, const void *data, size_t size) {
    return job && name && data ? checked(managed_job_file(job, name, data, size, error_text, ERROR_SIZE)) : missing();
}

int stt_job_array(
    stt_job *job, const char *name, const char *signal, const double *values, const size_t *shape, int dimensions,
    const char *const *axes) {
    if (!job || !name || !values || dimensions < 0 || (dimensions > 0 && !shape)) {
        return missing();
    }
    return checked(managed_job_array(job, name, signal, values, shape, dimensions, axes, error_text, ERROR_SIZE));
}

int stt_job_demonstration(stt_job *job, const char *name, const stt_job *from, int index) {
    return job && name && from ? checked(managed_job_demonstration(job, name, from, index, error_text, ERROR_SIZE)) : missing();
}

int stt_job_keep(stt_job *job, const char *name) {
    return job && name ? checked(managed_job_keep(job, name, error_text, ERROR_SIZE)) : missing();
}

int stt_job_plant(stt_job *job, stt_plant plant, void *user) {
    return job && plant ? checked(managed_job_plant(job, plant, user, error_text, ERROR_SIZE)) : missing();
}

int stt_job_start(stt_job *job, int count, const char *const *words) {
    return job && all_there(count, words) ? checked(managed_job_start(job, count, words, error_text, ERROR_SIZE)) : missing();
}

int stt_job_wait(stt_job *job, double seconds) {
    return job ? checked(managed_job_wait(job, seconds, error_text, ERROR_SIZE)) : missing();
}

int stt_job_cancel(stt_job *job) { return job ? checked(managed_job_cancel(job, error_text, ERROR_SIZE)) : missing(); }

int stt_job_tube(const stt_job *job, const char *name, stt_tube **out) {
    if (out) {
        *out = NULL;
    }
    return job && name && out ? checked(managed_job_tube(job, name, out, error_text, ERROR_SIZE)) : missing();
}

const char *stt_job_state(stt_job *job) { return text(job, STATE); }

const char *stt_job_result(stt_job *job) { return text(job, RESULT); }

const char *stt_job_report(stt_job *job) { return text(job, REPORT); }

const void *stt_job_output(stt_job *job, const char *name, size_t *size) {
    size_t unused;
    return answer(job, OUTPUT, name, size, &unused);
}

const double *stt_job_values(stt_job *job, const char *name, size_t *rows, size_t *columns) {
    return answer(job, VALUES, name, rows, columns);
}
