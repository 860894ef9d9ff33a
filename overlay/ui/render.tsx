import { createRoot } from 'react-dom/client'
import { App } from './app.tsx'
import { UiContext, type Ui } from '../components/context.ts'
import base from '../components/base.css'
import cards from './styles/cards.css'
import dock from './styles/dock.css'
import marks from './styles/marks.css'
import noteField from '../components/note-field.css'

export function renderApp(ui: Ui): void {
  ui.host.addStyles([base, marks, dock, noteField, cards].join(''))
  const root = createRoot(ui.host.root.appendChild(document.createElement('div')))
  root.render(
    <UiContext.Provider value={ui}>
      <App />
    </UiContext.Provider>,
  )
  ui.signal.addEventListener('abort', () => root.unmount())
}
