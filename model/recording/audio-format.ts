/** Audio is stored in the format that whisper.cpp needs: one channel of 16-bit samples at 16 kHz. */
export const SAMPLES_PER_MS = 16
export const WAV_HEADER_BYTES = 44

export function wavHeader(samples: number): Uint8Array {
  const header = new DataView(new ArrayBuffer(WAV_HEADER_BYTES))
  const text = (at: number, word: string): void => {
    for (let index = 0; index < word.length; index += 1)
      header.setUint8(at + index, word.charCodeAt(index))
  }
  text(0, 'RIFF')
  text(8, 'WAVEfmt ')
  text(36, 'data')
  const rate = SAMPLES_PER_MS * 1000
  const [pcmInOneChannel, twoBytesOf16Bits] = [0x0001_0001, 0x0010_0002]
  const numbers = {
    4: 36 + samples * 2,
    16: 16,
    20: pcmInOneChannel,
    24: rate,
    28: rate * 2,
    32: twoBytesOf16Bits,
    40: samples * 2,
  }
  for (const [at, value] of Object.entries(numbers)) header.setUint32(Number(at), value, true)
  return new Uint8Array(header.buffer)
}

/** Returns a function that resamples consecutive microphone blocks to 16 kHz, by averaging the input samples. */
export function createResampler(rate: number): (block: Float32Array) => number[] {
  const step = rate / (SAMPLES_PER_MS * 1000)
  let [sum, filled] = [0, 0]
  return (block) => {
    const samples: number[] = []
    for (const value of block) {
      for (let left = 1; left > 1e-9;) {
        const share = Math.min(left, step - filled)
        sum += value * share
        filled += share
        left -= share
        if (filled < step - 1e-9) continue
        samples.push(Math.round(Math.max(-1, Math.min(1, sum / step)) * 32_767))
        sum = filled = 0
      }
    }
    return samples
  }
}
