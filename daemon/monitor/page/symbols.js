// How tracks look. Each kind has a shape as well as a colour, for those who cannot tell colours.

const SQUARE = [[-0.6, -0.6], [0.6, -0.6], [0.6, 0.6], [-0.6, 0.6]];
const DIAMOND = [[0, -1.1], [1.1, 0], [0, 1.1], [-1.1, 0]];
const UP = [[0, -1.2], [1.1, 0.8], [-1.1, 0.8]];
const DOWN = [[0, 1.2], [1.1, -0.8], [-1.1, -0.8]];
const BOW_TIE = [[-1, -1], [1, 1], [1, -1], [-1, 1]];
const SIZE_PX = 4;

// A track is of the first kind whose flag it has. Labels are placed in this order too.
export const KINDS = [
    { flag: "duplicated", title: "Duplicated", shape: BOW_TIE },
    { flag: "supported", title: "Supported", shape: DIAMOND },
    { flag: "coasting", title: "Coasting", shape: SQUARE, hollow: true },
    { flag: "supporting", title: "Supporting", shape: DIAMOND, hollow: true },
    { flag: "handing-over", title: "Handing over", shape: UP },
    { flag: "handed-in", title: "Handed in", shape: DOWN },
    { flag: "tracked", title: "Tracked", shape: SQUARE },
];

export function kindOf(track) {
    return KINDS.find(kind => track.flags.includes(kind.flag)) || KINDS[KINDS.length - 1];
}

export function nameOf(track) {
    return track.callsign || track.address || track.mode_a || "no identity";
}

export function styleOf(name) {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

export function drawSymbols(context, kind, points) {
    context.fillStyle = context.strokeStyle = styleOf(kind.flag);
    context.lineWidth = 1.3;
    for (const { x, y } of points) {
        context.beginPath();
        for (const [right, down] of kind.shape)
            context.lineTo(x + right * SIZE_PX, y + down * SIZE_PX);
        context.closePath();
        if (kind.hollow)
            context.stroke();
        else
            context.fill();
    }
}
