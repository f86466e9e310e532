import './console.css';
import { mount } from '../shared/mount.js';
import { SignIn } from './sign-in.js';

mount(<SignIn />);
