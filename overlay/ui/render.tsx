import { createRoot } from 'react-dom/client'
import sonnerStyles from 'sonner/dist/styles.css'
import type { Host } from '../host.ts'
import { App, type Parts } from './app.tsx'
import styles from './styles.css'

export function renderApp(host: Host, parts: Parts): void {
  host.addStyles(sonnerStyles)
  host.addStyles(styles)
  const container = document.createElement('div')
  container.className = 'app'
  host.root.append(container)
  createRoot(container).render(<App {...parts} />)
}
