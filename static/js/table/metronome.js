// A worker, because its timers keep their pace in a background tab, where the page's may run only once a minute.

setInterval(() => postMessage("tick"), 200);
