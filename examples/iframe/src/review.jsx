import { SourceAnnotator } from 'pinloop/react'
import { useState } from 'react'
import { createRoot } from 'react-dom/client'

const WIDTHS = { Phone: 390, Tablet: 768, Desktop: 1100 }

/** Shows the app in a frame at a chosen width. Notes are about the app, and never about this page. */
function Review() {
  const [frame, setFrame] = useState(null)
  const [width, setWidth] = useState(WIDTHS.Tablet)
  return (
    <main style={{ display: 'grid', gap: 16, justifyItems: 'center', padding: 16 }}>
      <nav style={{ display: 'flex', gap: 8 }}>
        {Object.entries(WIDTHS).map(([name, value]) => (
          <button key={name} aria-pressed={value === width} onClick={() => setWidth(value)}>
            {name}
          </button>
        ))}
      </nav>
      <iframe
        ref={setFrame}
        title="App"
        src="/app.html"
        style={{ width, height: '80vh', border: '1px solid #ccc' }}
      />
      <SourceAnnotator target={frame} />
    </main>
  )
}

createRoot(document.getElementById('root')).render(<Review />)
