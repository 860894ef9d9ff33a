/** The audio worklet that captures the microphone. It runs off the main thread, so a busy page loses no sound. */
declare const sampleRate: number
declare const AudioWorkletProcessor: new () => { port: MessagePort }
declare function registerProcessor(name: string, processor: unknown): void

const BLOCK_SECONDS = 0.1

registerProcessor(
  'pinloop',
  class extends AudioWorkletProcessor {
    samples: number[] = []
    process(inputs: Float32Array[][]): boolean {
      this.samples.push(...(inputs[0]?.[0] ?? []))
      if (this.samples.length >= sampleRate * BLOCK_SECONDS)
        this.port.postMessage([Float32Array.from(this.samples.splice(0)), Date.now()])
      return true
    }
  },
)
