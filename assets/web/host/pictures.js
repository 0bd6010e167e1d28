// The menu's gallery, which the browser decodes, and postcards, which it encodes.
import { download, versioned } from "./page.js";

/** @type {Uint8Array<ArrayBuffer> | null | undefined} */
let galleryPixels;

/** The gallery's RGBA pixels, or null until they have come. */
export function gallery() {
  if (galleryPixels !== undefined) return galleryPixels;
  const sheet = new Image();
  sheet.onload = () => {
    const { width, height } = sheet;
    const context = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
    context?.drawImage(sheet, 0, 0);
    galleryPixels = new Uint8Array(context?.getImageData(0, 0, width, height).data ?? []);
  };
  sheet.src = versioned("gallery.avif");
  return (galleryPixels = null);
}

/** A PNG's signature and header take this many bytes. */
const PNG_HEAD = 33;

/** A tEXt chunk: its length, its type and data, and the CRC-32 of those two.
 * @param {string} keyword
 * @param {string} text */
function textChunk(keyword, text) {
  const body = new TextEncoder().encode(`tEXt${keyword}\0${text}`);
  let crc = ~0;
  for (const byte of body) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  const word = (/** @type {number} */ value) => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
  return new Blob([word(body.length - 4), body, word(~crc)]);
}

/** Downloads a picture, with a text chunk if there is a keyword.
 * @param {string} picture The address of its RGB bytes in the module, its width and its height.
 * @param {string} keyword
 * @param {string} text */
export function postcard(picture, keyword, text) {
  const [address, width, height] = picture.split(",").map(Number);
  const rgb = new Uint8Array(wasm_memory.buffer, address, 3 * width * height);
  const image = new ImageData(width, height);
  for (let n = 0; n < image.data.length; n++) image.data[n] = n % 4 === 3 ? 255 : rgb[n - (n >> 2)];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  canvas.toBlob((png) => {
    if (!png) return;
    const parts = [png.slice(0, PNG_HEAD), keyword && textChunk(keyword, text), png.slice(PNG_HEAD)];
    download("farwood.png", new Blob(parts, { type: png.type }));
  });
}
