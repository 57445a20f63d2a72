const DIGITS = "0123456789abcdef";
const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
/** Past this many bytes, decoding an array of character codes is quicker than joining texts. */
const FEW = 64;

/** Lower-case hex, two digits a byte. */
export function toHex(bytes: Uint8Array): string {
  if (bytes.length <= FEW) return bytes.reduce((text, byte) => text + PAIRS[byte]!, "");
  const codes = new Uint8Array(2 * bytes.length);
  for (let i = 0; i < bytes.length; i++) {
    codes[2 * i] = DIGITS.charCodeAt(bytes[i]! >> 4);
    codes[2 * i + 1] = DIGITS.charCodeAt(bytes[i]! & 15);
  }
  return new TextDecoder().decode(codes);
}

/** The bytes that `text` spells, or undefined if it is not whole pairs of hex digits. */
export function fromHex(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) return undefined;
  const bytes = new Uint8Array(text.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = parseInt(text.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

/** An address as messages show it. */
export function hexAddress(address: number): string {
  return `${address < 0 ? "-" : ""}0x${Math.abs(address).toString(16)}`;
}
