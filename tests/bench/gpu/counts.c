// Preloaded into `farwood shot`, this counts what each draw call would shade on a GPU with early-Z, and prints
// "draw PROGRAM VERTICES OPAQUE ALPHA_TESTED" on stderr: the last two are its fragments, if it is of either sort.
// It also saves the GLSL of each program in the current folder.
//
// Mesa counts fragments before the depth test, so each call is first rehearsed, writing nothing. In a rehearsal a
// uniform makes the fragment shader return at once, so that `discard` hides nothing from the occlusion queries.
#define _GNU_SOURCE
#include <GL/glcorearb.h>
#include <assert.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *(*driver)(const char *name);
#define CALL(TYPE, name) ((PFNGL##TYPE##PROC)driver("gl" #name))

// By the number of a shader.
static char *texts[1 << 12];

static int is_fragment(GLuint shader) {
    GLint stage;
    CALL(GETSHADERIV, GetShaderiv)(shader, GL_SHADER_TYPE, &stage);
    return stage == GL_FRAGMENT_SHADER;
}

// miniquad passes one string. A shader's `main` is renamed, and called from a new one.
static void shader_source(GLuint shader, GLsizei count, const GLchar *const *text, const GLint *length) {
    assert(count == 1);
    texts[shader] = length ? strndup(*text, *length) : strdup(*text);
    const char *body = strchr(texts[shader], '\n') + 1;
    char *version = strndup(texts[shader], body - texts[shader]);
    const char *rehearsable = "\n#undef main\nuniform bool rehearsing;\nvoid main() { if (!rehearsing) shade(); }\n";
    const char *parts[] = {version, "#define main shade\n", body, rehearsable};
    const char *whole = texts[shader];
    CALL(SHADERSOURCE, ShaderSource)(shader, is_fragment(shader) ? 4 : 1, is_fragment(shader) ? parts : &whole, NULL);
}

static void attach_shader(GLuint program, GLuint shader) {
    char name[32];
    sprintf(name, "%u.%s", program, is_fragment(shader) ? "frag" : "vert");
    FILE *file = fopen(name, "w");
    fputs(texts[shader], file);
    fclose(file);
    CALL(ATTACHSHADER, AttachShader)(program, shader);
}

typedef struct { GLenum mode; GLsizei count; GLenum type; const void *indices; GLsizei instances; } Draw;
typedef struct { GLuint vertices, fragments, samples; } Counts;

static Counts measure(Draw draw) {
    const GLenum targets[] = {GL_VERTEX_SHADER_INVOCATIONS, GL_FRAGMENT_SHADER_INVOCATIONS, GL_SAMPLES_PASSED};
    GLuint queries[3], results[3];
    CALL(GENQUERIES, GenQueries)(3, queries);
    for (int n = 0; n < 3; n++) CALL(BEGINQUERY, BeginQuery)(targets[n], queries[n]);
    CALL(DRAWELEMENTSINSTANCED, DrawElementsInstanced)(draw.mode, draw.count, draw.type, draw.indices, draw.instances);
    for (int n = 0; n < 3; n++) {
        CALL(ENDQUERY, EndQuery)(targets[n]);
        CALL(GETQUERYOBJECTUIV, GetQueryObjectuiv)(queries[n], GL_QUERY_RESULT, &results[n]);
    }
    return (Counts){results[0], results[1], results[2]};
}

static GLint state(GLenum name) {
    GLint values[4];
    CALL(GETINTEGERV, GetIntegerv)(name, values);
    return values[0];
}

static void draw_instanced(GLenum mode, GLsizei count, GLenum type, const void *indices, GLsizei instances) {
    const Draw draw = {mode, count, type, indices, instances};
    const GLint program = state(GL_CURRENT_PROGRAM), test = state(GL_DEPTH_FUNC), writes = state(GL_DEPTH_WRITEMASK);
    const GLint rehearsing = CALL(GETUNIFORMLOCATION, GetUniformLocation)(program, "rehearsing");
    const GLint to_coverage = state(GL_SAMPLE_ALPHA_TO_COVERAGE);
    GLint colors[4];
    CALL(GETINTEGERV, GetIntegerv)(GL_COLOR_WRITEMASK, colors);

    CALL(UNIFORM1I, Uniform1i)(rehearsing, 1);
    CALL(COLORMASK, ColorMask)(0, 0, 0, 0);
    CALL(DEPTHMASK, DepthMask)(0);
    CALL(DISABLE, Disable)(GL_SAMPLE_ALPHA_TO_COVERAGE);
    const GLuint in_front = measure(draw).samples;
    CALL(DEPTHFUNC, DepthFunc)(GL_ALWAYS);
    const GLuint covered = measure(draw).samples;

    CALL(UNIFORM1I, Uniform1i)(rehearsing, 0);
    CALL(COLORMASK, ColorMask)(colors[0], colors[1], colors[2], colors[3]);
    CALL(DEPTHMASK, DepthMask)(writes);
    CALL(DEPTHFUNC, DepthFunc)(test);
    if (to_coverage) CALL(ENABLE, Enable)(GL_SAMPLE_ALPHA_TO_COVERAGE);
    const Counts real = measure(draw);

    // Only an opaque draw can hide its own fragments. Which sort it is shows once its text is preprocessed.
    const double per_sample = covered ? (double)real.fragments / covered : 0.0;
    const GLuint if_opaque = to_coverage ? in_front : real.samples;
    fprintf(stderr, "draw %d %u %.0f %.0f\n", program, real.vertices, per_sample * if_opaque, per_sample * in_front);
}

static void *get_proc_address(const char *name) {
    if (strcmp(name, "glShaderSource") == 0) return shader_source;
    if (strcmp(name, "glAttachShader") == 0) return attach_shader;
    if (strcmp(name, "glDrawElementsInstanced") == 0) return draw_instanced;
    return driver(name);
}

// miniquad opens libGL itself, so the only way in is to answer when it looks for the loader.
void *dlsym(void *library, const char *name) {
    void *(*next)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");
    void *symbol = next(library, name);
    if (symbol && strstr(name, "glXGetProcAddress") == name) {
        driver = symbol;
        return get_proc_address;
    }
    return symbol;
}
