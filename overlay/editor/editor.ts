/** Entry point of the built-in editor's UI (style panel and apply bar). Loaded on demand once an element is picked. */
import type { ShadowHost } from '../page/shadow-host.ts'
import styles from './editor.css'

export { ApplyBar } from './apply-bar.tsx'
export { StylePanel } from './style-panel.tsx'

const styled = new WeakSet<ShadowHost>()

export function addStyles(host: ShadowHost): void {
  if (!styled.has(host)) host.addStyles(styles)
  styled.add(host)
}
