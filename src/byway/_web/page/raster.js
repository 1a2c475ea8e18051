// Draws a crowd of links straight into pixels. The canvas's own strokes take seconds for a whole region,
// where most links are shorter than a pixel.

class Raster {
  constructor(width, height) {
    Object.assign(this, {
      width,
      height,
      image: new ImageData(width, height),
      cover: new Float32Array((width + 2) * (height + 2)),
    });
  }

  // Lays links of one style over what is there.
  add(links, { scale, left, top }, colour, lineWidth) {
    const { x, y, tail, head } = network;
    for (const link of links) {
      let fromX = x[tail[link]] * scale + left,
        fromY = y[tail[link]] * scale + top;
      for (let at = bends ? bends.first[link] : 0, stop = bends ? bends.first[link + 1] : 0; at <= stop; at++) {
        const toX = (at < stop ? bends.x[at] : x[head[link]]) * scale + left,
          toY = (at < stop ? bends.y[at] : y[head[link]]) * scale + top;
        this.segment(fromX, fromY, toX - fromX, toY - fromY, lineWidth);
        ((fromX = toX), (fromY = toY));
      }
    }
    this.settle(colour);
  }

  // Drops ink along strands at most a pixel apart, and shares each drop among four pixels.
  segment(x, y, right, down, lineWidth) {
    const { cover, width, height } = this,
      length = Math.sqrt(right * right + down * down);
    const drops = Math.min(Math.ceil(length), 4000),
      strands = Math.ceil(lineWidth),
      ink = (length * lineWidth) / (drops * strands);
    for (let strand = 0; strand < strands; strand++) {
      const aside = (((strand + 0.5) / strands - 0.5) * lineWidth) / length;
      for (let drop = 0.5; drop < drops; drop++) {
        const atX = x + (right * drop) / drops - down * aside + 0.5,
          atY = y + (down * drop) / drops + right * aside + 0.5;
        if (atX < 0 || atY < 0 || atX >= width + 1 || atY >= height + 1) continue;
        const column = atX | 0,
          row = atY | 0,
          at = row * (width + 2) + column;
        const east = atX - column,
          south = (atY - row) * ink;
        cover[at] += (1 - east) * (ink - south);
        cover[at + 1] += east * (ink - south);
        cover[at + width + 2] += (1 - east) * south;
        cover[at + width + 3] += east * south;
      }
    }
  }

  settle(colour) {
    const { cover, width, height } = this,
      pixels = this.image.data;
    const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    for (let row = 0; row < height; row++) {
      for (let column = 0, from = (row + 1) * (width + 2) + 1; column < width; column++, from++) {
        if (!cover[from]) continue;
        const at = 4 * (row * width + column),
          ink = Math.min(cover[from], 1);
        const alpha = ink + (pixels[at + 3] / 255) * (1 - ink),
          share = ink / alpha;
        pixels[at] += (red - pixels[at]) * share;
        pixels[at + 1] += (green - pixels[at + 1]) * share;
        pixels[at + 2] += (blue - pixels[at + 2]) * share;
        pixels[at + 3] = 255 * alpha;
      }
    }
    cover.fill(0);
  }

  drawOn(pen) {
    const canvas = element("canvas", { width: this.width, height: this.height });
    canvas.getContext("2d").putImageData(this.image, 0, 0);
    pen.drawImage(canvas, 0, 0);
  }
}
