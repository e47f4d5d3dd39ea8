import { model } from './model.js';

console.log(JSON.stringify(model));
