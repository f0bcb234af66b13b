// Paints convex solids with a depth buffer. It needs no WebGL, which remote desktops and robots' own computers often lack.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const pointsOf = values => Array.from({ length: values.length / 3 }, (_, at) => [...values.subarray(3 * at, 3 * at + 3)]);
const farthest = (points, direction) => points.reduce((a, b) => dot(b, direction) > dot(a, direction) ? b : a);

// A frame is its three axes and its origin.
const Identity = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]];
const turn = (frame, v) => [0, 1, 2].map(axis => v[0] * frame[0][axis] + v[1] * frame[1][axis] + v[2] * frame[2][axis]);
const move = (frame, point) => plus(turn(frame, point), frame[3]);
const compose = (outer, inner) => [turn(outer, inner[0]), turn(outer, inner[1]), turn(outer, inner[2]), move(outer, inner[3])];

// The surface of a convex solid, from its farthest point in each direction of a globe's grid.
// A round one is shaded by those directions, and one with edges by its faces.
function meshOf(support, round, rings) {
    const around = 2 * rings, points = [], normals = [], triangles = [];
    for (let ring = -1; ring <= rings; ring++) {
        const polar = Math.PI * clamp((ring + 0.5) / rings, 0, 1);
        for (let step = 0; step < around; step++) {
            const azimuth = 2 * Math.PI * (step + 0.5) / around;
            const normal = [Math.sin(polar) * Math.cos(azimuth), Math.sin(polar) * Math.sin(azimuth), Math.cos(polar)];
            const here = points.length, next = here - step + (step + 1) % around;
            points.push(support(normal));
            normals.push(normal);
            if (ring < rings) {
                triangles.push([here, here + around, next + around], [here, next + around, next]);
            }
        }
    }
    const faces = triangles.map(corners => {
        const [a, b, c] = corners.map(corner => points[corner]);
        const normal = cross(plus(b, a, -1), plus(c, a, -1)), size = Math.hypot(...normal);
        return { corners, size, normal: normal.map(part => part / size) };
    });
    return { points: points.flat(), normals, round, faces: faces.filter(face => face.size > 0) };
}

// A picture with a depth for each pixel. Greater depths are nearer to the eye.
class Layer {
    constructor() {
        this.canvas = document.createElement("canvas");
    }

    // Empties it. What is painted next shows only in front of `behind`, if that is given.
    clear(width, height, behind) {
        if (this.image?.width !== width || this.image?.height !== height) {
            Object.assign(this.canvas, { width, height });
            this.image = new ImageData(width, height);
            this.pixels = new Uint32Array(this.image.data.buffer);
            this.depths = new Float32Array(width * height);
        }
        this.pixels.fill(0);
        if (behind) {
            this.depths.set(behind.depths);
        } else {
            this.depths.fill(-Infinity);
        }
    }

    // `frame` takes the mesh to pixels: right, down, and towards the eye.
    paint(mesh, frame, colour) {
        const Light = [-0.38, -0.6, 0.7];
        const gain = Math.hypot(...frame[0]);
        const light = [0, 1, 2].map(axis => dot(frame[axis], Light) / gain);
        const shade = normal => 0.74 + 0.26 * dot(normal, light) - 0.2 * (1 - Math.abs(
            (normal[0] * frame[0][2] + normal[1] * frame[1][2] + normal[2] * frame[2][2]) / gain)) ** 2;
        const { points } = mesh, places = new Float32Array(points.length);
        for (let at = 0; at < points.length; at += 3) {
            for (let axis = 0; axis < 3; axis++) {
                places[at + axis] = points[at] * frame[0][axis] + points[at + 1] * frame[1][axis]
                    + points[at + 2] * frame[2][axis] + frame[3][axis];
            }
        }
        const shades = mesh.round && mesh.normals.map(shade);
        for (const { corners: [a, b, c], normal } of mesh.faces) {
            const flat = shades ? 0 : shade(normal);
            this.triangle(places, 3 * a, 3 * b, 3 * c, shades[a] ?? flat, shades[b] ?? flat, shades[c] ?? flat, colour);
        }
    }

    triangle(places, a, b, c, shadeA, shadeB, shadeC, [red, green, blue]) {
        const { width, height } = this.image, { pixels, depths } = this;
        const x = places[a], y = places[a + 1], z = places[a + 2];
        const bx = places[b] - x, by = places[b + 1] - y, cx = places[c] - x, cy = places[c + 1] - y;
        const area = bx * cy - by * cx;

        // The screen's y points down, so a face that is turned to the eye winds backwards.
        if (!(area < -1e-6)) {
            return;
        }
        const bz = places[b + 2] - z, cz = places[c + 2] - z;
        const last = Math.min(height - 1, y + Math.max(0, by, cy));
        for (let row = Math.max(0, Math.ceil(y + Math.min(0, by, cy))); row <= last; row++) {
            // Along a row the weights of b and c are linear, and the row is inside where all three weights are positive.
            const u = (-x * cy - (row - y) * cx) / area, du = cy / area;
            const v = (x * by + (row - y) * bx) / area, dv = -by / area;
            const w = 1 - u - v, dw = -du - dv;
            const first = Math.max(0, du > 0 ? -u / du : 0, dv > 0 ? -v / dv : 0, dw > 0 ? -w / dw : 0);
            const end = Math.min(width - 1, du < 0 ? -u / du : width, dv < 0 ? -v / dv : width, dw < 0 ? -w / dw : width);
            for (let column = Math.ceil(first - 1e-3); column <= end + 1e-3; column++) {
                const toB = u + du * column, toC = v + dv * column, at = row * width + column;
                const depth = z + toB * bz + toC * cz;
                if (depth > depths[at]) {
                    const shade = Math.min(1, shadeA + toB * (shadeB - shadeA) + toC * (shadeC - shadeA));
                    depths[at] = depth;
                    pixels[at] = 0xff000000 | (blue * shade) << 16 | (green * shade) << 8 | red * shade;
                }
            }
        }
    }

    // Lays the picture over a whole context.
    showOn(context, width, height, opacity) {
        this.canvas.getContext("2d").putImageData(this.image, 0, 0);
        context.globalAlpha = opacity;
        context.drawImage(this.canvas, 0, 0, width, height);
    }
}
