import type { DevEnvironment } from 'vite'
import type { TagStyle } from './tag-file.ts'

/** How source positions were added (by an attribute or a wrapping call) to each module that Vite is transforming. */
export type Attempts = {
  used: Map<string, TagStyle>
  /** How to add source positions to a module while its failed transform is retried. Null means not at all. */
  forced: Map<string, TagStyle | null>
}

/**
 * Retries a module that fails to compile with Pinloop's position attributes: with JSX wrapped in calls, then unchanged.
 * So Vite reports a syntax error on the user's own text, and a compiler that rejects both cannot break the app.
 */
export function retryFailedTransforms(
  { pluginContainer }: DevEnvironment,
  { used, forced }: Attempts,
): void {
  const transform = pluginContainer.transform.bind(pluginContainer)
  pluginContainer.transform = async (code, id, options) => {
    try {
      return await transform(code, id, options)
    } catch (error) {
      const style = used.get(id)
      if (!style) throw error
      used.delete(id)
      forced.set(id, style === 'attribute' ? 'call' : null)
      return await pluginContainer.transform(code, id, options)
    } finally {
      forced.delete(id)
    }
  }
}
